"""Spares, order, repair and states. `reduction.Reduction` turns them into variables of an ordinary diagram."""
