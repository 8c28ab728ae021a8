"""A model after templates, arrays and names are resolved: the `system.System` that every analysis reads."""
