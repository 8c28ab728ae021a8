"""The distributions of uncertain parameters, one to a file. `registry.DEVIATES` lists them."""
