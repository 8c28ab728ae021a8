"""Fault trees in the FTREX format, which CAFTA writes."""

from relang.formats.ftrex.reader import read_ftrex

__all__ = ["read_ftrex"]
