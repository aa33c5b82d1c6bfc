"""A table with item names across the top, member names down the side and ratings between."""

import unicodedata
from array import array
from collections.abc import Iterator, Sequence
from itertools import compress
from os import PathLike
from pathlib import Path

import numpy as np

from allocation.checks import MAX_CELLS, MAX_MEMBERS, MAX_VALUE, check_size
from allocation.errors import InputError
from allocation.formats.delimited import Row, read_rows
from allocation.formats.numbers import FineValues, in_steps, is_number
from allocation.ratings import Ratings

LAYOUT = "The first row names the items, and each later row has a member's name and ratings."
LONGEST_QUOTE = 40

# Words that hint at what a row or column is. They only ever add or spare a note.
MEMBER_HEADINGS = {"", "member", "members", "name", "id", "user", "voter"}
ITEM_HEADINGS = {"item", "items", "good", "goods", "option", "options", "title"}
NOT_RATINGS = {"total", "totals", "sum", "average", "mean", "count", "id", "timestamp"}


def read_table(path: str | PathLike[str]) -> Ratings:
    """Read a members x items CSV file. An empty cell is unrated, which counts as 0."""
    rows, delimiter = read_rows(Path(path))
    header = next(rows, None)
    if header is None:
        raise InputError(f"The file is empty. {LAYOUT}")
    # Semicolons come from places where 1.000 is a thousand.
    grid = _Grid(header, FineValues(thousands_marks=".," if delimiter == ";" else ","))
    for row in rows:
        grid.add(row)
    return grid.ratings()


class _Grid:
    """Collects the rows under a header, and names the cell in every complaint."""

    def __init__(self, header: Row, numbers: FineValues) -> None:
        self._header = header
        self._numbers = numbers
        self._headings = [_name(cell) for cell in header.cells]
        self._items = _item_names(header.line, self._headings)
        # Spreadsheets save columns that only ever held formatting.
        self._unnamed = [j for j, name in enumerate(self._headings) if j and not name]
        self._lines: dict[str, int] = {}
        self._fine = array("q")

    def add(self, row: Row) -> None:
        self._check_shape(row)
        member = _name(row.cells[0])
        if not member:
            raise InputError(f"{_place(row.line, 0)}: the member's name is missing.")
        if member in self._lines:
            raise InputError(
                f"The member {_quote(member)} is on lines {self._lines[member]} and {row.line}. "
                "Each member needs one row and a name of their own."
            )
        self._lines[member] = row.line
        if len(self._lines) > MAX_MEMBERS or len(self._lines) * len(self._items) > MAX_CELLS:
            raise InputError(
                f"Line {row.line} takes the table over the limit of {MAX_MEMBERS:,} members "
                f"or {MAX_CELLS:,} cells."
            )
        cells = compress(row.cells[1:], self._headings[1:])
        try:
            self._fine.fromlist(list(map(self._numbers.__getitem__, cells)))
        except InputError:
            self._blame_cell(row, member)
            raise

    def ratings(self) -> Ratings:
        members = list(self._lines)
        if not members:
            raise InputError(f"The file has only one row. {LAYOUT}")
        values, unit = in_steps(np.frombuffer(self._fine, np.int64).reshape(len(members), -1))
        i, j = np.unravel_index(values.argmax(), values.shape)
        if values[i, j] > MAX_VALUE:
            place = _place(self._lines[members[i]], self._headings.index(self._items[j], 1))
            raise InputError(
                f"{place}: the decimals in this file need steps of 1/{unit:,}, and this rating "
                f"is over the limit of {MAX_VALUE:,} steps. Round to fewer decimals."
            )
        notes = list(_doubts(self._headings[0], members, self._items))
        return Ratings(members, self._items, values.astype(np.int32), unit, notes)

    def _check_shape(self, row: Row) -> None:
        if len(row.cells) != len(self._headings):
            raise InputError(
                f"Line {row.line} has {len(row.cells)} of the {len(self._headings)} cells "
                f"that line {self._header.line} has. An unrated item needs an empty cell."
                if len(row.cells) < len(self._headings)
                else f"Line {row.line} has {len(row.cells)} cells, but line {self._header.line} "
                f"has {len(self._headings)}. Put quotes round any cell that holds the separator."
            )
        for column in self._unnamed:
            if row.cells[column].strip():
                raise InputError(
                    f"{_place(self._header.line, column)}: the item's name is missing, "
                    f"but line {row.line} has {_quote(row.cells[column])} below it."
                )

    def _blame_cell(self, row: Row, member: str) -> None:
        for column, cell in enumerate(row.cells[1:], 1):
            try:
                self._numbers[cell]
            except InputError as fault:
                whose = f"{_quote(member)} on {_quote(self._headings[column])}"
                raise InputError(
                    f"{_place(row.line, column)} ({whose}): {_quote(cell)} {fault}."
                ) from None


def _item_names(line: int, headings: Sequence[str]) -> list[str]:
    columns: dict[str, int] = {}
    for column, name in enumerate(headings[1:], 1):
        if name and columns.setdefault(name, column) != column:
            raise InputError(
                f"Line {line} has the item {_quote(name)} in columns {_letters(columns[name])} "
                f"and {_letters(column)}. {LAYOUT}"
            )
    if not columns:
        raise InputError(
            f"Line {line} names no items, so it may be a title to remove. {LAYOUT} "
            "Cells are separated by commas, semicolons or tabs."
        )
    check_size(1, len(columns))
    return list(columns)


def _doubts(corner: str, members: Sequence[str], items: Sequence[str]) -> Iterator[str]:
    """Signs that a table which reads without fault was meant another way."""
    if corner.casefold() not in MEMBER_HEADINGS:
        if all(map(is_number, items)):
            yield "The first row holds numbers. They were read as item names, not as ratings."
        if all(map(is_number, members)):
            yield "The first column holds numbers. They were read as member names, not as ratings."
    if corner.casefold() in ITEM_HEADINGS:
        yield f"The first column is headed {_quote(corner)}, but each row was read as a member."
    for names, reading in ((members, "a member"), (items, "an item")):
        for name in names:
            if name.casefold().rstrip(":") in NOT_RATINGS:
                yield f"{_quote(name)} was read as {reading}. If it is not one, remove it."


def _name(cell: str) -> str:
    """Names that look alike are equal: one kind of space, and one way to write each accent."""
    return " ".join(unicodedata.normalize("NFC", cell).split())


def _quote(text: str) -> str:
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")


def _place(line: int, column: int) -> str:
    return f"Line {line}, column {_letters(column)}"


def _letters(column: int) -> str:
    """A spreadsheet's name for a column: 0 is A and 26 is AA."""
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
