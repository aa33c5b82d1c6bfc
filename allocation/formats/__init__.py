"""Reading ratings from files. What cannot be read with certainty is refused or noted."""

from allocation.formats.table import read_table

__all__ = ["read_table"]
