"""Open-PSA and CSV, read into the syntax tree and written from the flat system."""
