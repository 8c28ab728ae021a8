"""The Open-PSA Model Exchange Format: its fault-tree and stochastic layers, and its common-cause groups."""

from relang.formats.openpsa.reader import Reading, read_openpsa

__all__ = ["Reading", "read_openpsa"]
