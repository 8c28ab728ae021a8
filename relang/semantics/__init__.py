"""Names, units, templates and checks: `elaborate.elaborate` turns syntax trees into the flat system."""
