"""Rows of cells, and their places as a spreadsheet names them."""

from typing import NamedTuple

#: How many rows decide the separator, the sheet and the header.
SAMPLE_ROWS = 60


class Row(NamedTuple):
    #: From 1, counting empty rows too.
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def trimmed(self) -> list[str]:
        """Without the empty cells at its end."""
        end = len(self.cells)
        while end and not self.cells[end - 1].strip():
            end -= 1
        return self.cells[:end]


def letters(column: int) -> str:
    """0 is A and 26 is AA."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def place(row: int, column: int) -> str:
    return f"Cell {letters(column)}{row}"
