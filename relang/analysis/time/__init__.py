"""Reliability over time: `curve.curve` and `lifetime.lifetime`."""
