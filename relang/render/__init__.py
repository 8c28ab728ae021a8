"""Diagrams, plots and reports."""
