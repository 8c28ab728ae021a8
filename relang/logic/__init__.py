"""Flat system to Boolean graph to decision diagram."""
