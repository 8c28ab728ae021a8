"""Help with writing models, shared by the REPL and the editors: the formatter, completion and highlighting."""
