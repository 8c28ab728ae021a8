"""The Open-PSA Model Exchange Format: start at `reader`, or at `writing.writer`."""

from relang.formats.openpsa.reader import Reading, read_openpsa

__all__ = ["Reading", "read_openpsa"]
