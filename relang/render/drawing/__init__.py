"""Fault trees, block diagrams and networks, laid out once and written in any format: `picture.draw`."""
