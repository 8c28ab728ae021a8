"""Exact formulas: from the diagram to terms, and from terms to text, LaTeX and SymPy."""
