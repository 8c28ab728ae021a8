"""Flat models to Open-PSA, in the part of the format that SCRAM accepts."""
