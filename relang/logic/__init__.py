"""Flat system to Boolean graph to decision diagram. Start at `compiler.Compiler`."""
