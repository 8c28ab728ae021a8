"""Names, units, templates and checks: syntax tree to flat system."""
