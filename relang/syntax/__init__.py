"""Text to syntax tree: `parser.parse` makes a `tree.File`."""
