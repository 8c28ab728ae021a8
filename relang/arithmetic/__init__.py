"""The value of a flat expression: `evaluation.Evaluator` for numbers and arrays, `symbolic.Forms` for SymPy."""
