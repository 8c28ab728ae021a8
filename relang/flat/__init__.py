"""A model after templates, arrays and names are resolved: what every analysis reads."""
