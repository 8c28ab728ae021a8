"""Failure laws and deviates, each defined once."""
