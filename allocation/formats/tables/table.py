"""The cells under a header, column by column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from allocation.formats.common.names import CORNER, quote, tidy
from allocation.formats.tables import keywords
from allocation.formats.tables.cells import CellKind, Marks, letters
from allocation.formats.tables.formula_escaping import unguard
from allocation.messages import joined

DECIDING_ROWS = 5000


@dataclass(frozen=True, eq=False)
class Column:
    #: Columns are numbered from 0, and empty and ignored ones count too.
    index: int
    heading: str
    cells: Sequence[str] = field(repr=False)
    marks: Marks = field(repr=False)
    #: In a form's grid, the question that stood before the item's name.
    question: str = ""

    def __str__(self) -> str:
        return joined(self.letter, " (", quote(self.heading), ")") if self.heading else self.letter

    @property
    def letter(self) -> str:
        return letters(self.index)

    @cached_property
    def role(self) -> keywords.Role | None:
        return keywords.role(self.heading)

    @cached_property
    def spellings(self) -> set[str]:
        return set(self.cells)

    @cached_property
    def kinds(self) -> set[CellKind]:
        return {self.marks[cell].kind for cell in self.spellings}

    @property
    def is_empty(self) -> bool:
        return self.kinds == {CellKind.EMPTY}

    @property
    def has_text(self) -> bool:
        return CellKind.TEXT in self.kinds

    @property
    def has_ratings(self) -> bool:
        return not self.kinds.isdisjoint({CellKind.NUMBER, CellKind.YES, CellKind.NO})

    @property
    def is_mostly_text(self) -> bool:
        kinds = [self.marks[cell].kind for cell in self.spellings]
        return kinds.count(CellKind.TEXT) >= max(1, kinds.count(CellKind.NUMBER))

    @property
    def has_repeats(self) -> bool:
        return len(self.spellings) < len(self.cells)

    @cached_property
    def is_times(self) -> bool:
        filled = [cell for cell in self.spellings if cell.strip()]
        # 4/5 is a rating, unless it stands among dates such as 12/5.
        is_days = self.has_text and all(re.fullmatch(r"\d\d?/\d\d?", cell) for cell in filled)
        is_days = is_days and any(int(cell.split("/")[1]) not in (5, 10) for cell in filled)
        return bool(filled) and (is_days or all(map(keywords.is_time, filled)))


@dataclass(frozen=True, kw_only=True)
class Table:
    #: It came from delimited text, and not from a workbook, whose cells have types.
    is_text: bool
    #: The first text above the header.
    title: str
    #: The number of each row.
    rows: Sequence[int]
    columns: Sequence[Column]
    marks: Marks

    @property
    def is_own(self) -> bool:
        """Whether fairvote wrote the table. If so, no name in it is taken for a keyword."""
        return bool(self.columns) and self.columns[0].heading == CORNER

    @cached_property
    def is_form(self) -> bool:
        return any(column.role == "time" or column.is_times for column in self.columns)

    def column(self, letter: str | None) -> Column | None:
        return next((column for column in self.columns if column.letter == letter), None)

    def names(self, column: Column) -> list[str]:
        named = {cell: name_in(cell, self.is_text, self.is_own) for cell in column.spellings}
        return [named[cell] for cell in column.cells]

    def pick(self, letters: Sequence[str]) -> list[Column]:
        return [column for letter in letters for column in self.columns if column.letter == letter]

    def sample(self) -> Self:
        """The table with only its first rows, which are enough to tell the layout."""
        return self.only(range(min(len(self.rows), DECIDING_ROWS)))

    def only(self, positions: Sequence[int]) -> Self:
        """The table with only these of its rows."""
        if len(positions) == len(self.rows):
            return self
        columns = [replace(c, cells=[c.cells[i] for i in positions]) for c in self.columns]
        return replace(self, rows=[self.rows[i] for i in positions], columns=columns)


def name_in(cell: str, is_text: bool, is_own: bool) -> str:
    if not is_own:
        return tidy(cell)
    return unguard(cell) if is_text else cell
