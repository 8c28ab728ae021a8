"""The kinds of `dependency`, one to a file. `registry.DEPENDENCIES` lists them, and `kind.Kind` says what one is."""
