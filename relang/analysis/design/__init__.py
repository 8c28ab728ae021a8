"""Decisions: the best design (`optimization`), and what a change to a model means (`difference`)."""
