"""Expressions that stand for numbers, with their units. Start at `expressions.quantity_of`."""
