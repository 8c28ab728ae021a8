"""Reliability over time or over a parameter: `curve.curve`, `lifetime.lifetime` and `sweep.Sweeper`."""
