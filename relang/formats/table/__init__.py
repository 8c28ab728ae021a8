"""Tables of component data, as spreadsheets save them. Start at `reader`."""

from relang.formats.table.reader import read_table

__all__ = ["read_table"]
