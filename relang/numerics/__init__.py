"""Floats and arrays, quadrature and root finding. Nothing here knows of models."""
