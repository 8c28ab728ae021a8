"""Fault trees, block diagrams and networks: laid out once as scenes, then written in any format."""
