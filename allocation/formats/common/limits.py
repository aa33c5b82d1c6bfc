"""How large a file may be. docs/users/files.md states the same figures."""

from dataclasses import dataclass

from allocation.errors import InputError
from allocation.input_checks import MAX_CELLS, MAX_GOODS, MAX_MEMBERS


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The defaults are what the solver takes. A server that reads uploads passes lower ones."""

    file_bytes: int = 150 * 10**6
    unpacked_bytes: int = 100 * 10**6
    rows: int = 2_500_000
    members: int = MAX_MEMBERS
    items: int = MAX_GOODS
    cells: int = MAX_CELLS

    def check_table(self, members: int, items: int) -> None:
        check(members, self.members, "members")
        check(items, self.items, "items")
        check(members * items, self.cells, "ratings (members times items)")

    def check_sheet(self, rows: int, cells: int) -> None:
        """Before it is known which cells are ratings, there is room for names and extras too."""
        check(rows, self.rows, "rows")
        check(cells, self.cells + 4 * self.rows, "cells")


def check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"The file is over the limit of {limit:,} {what}.")
