"""Exact system reliability from .rel models and Open-PSA fault trees."""

__version__ = "0.1.0"
