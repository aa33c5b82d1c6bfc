"""From columns of ratings to fine values, naming the cell wherever that fails."""

from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from allocation.arrays import Ints
from allocation.errors import InputError
from allocation.formats.common.names import key, listing, quote, tidy
from allocation.formats.common.numbers import (
    FINE,
    UNRATED,
    DecimalMark,
    decimal_marks,
    fine_value,
    with_fault,
)
from allocation.formats.common.options import DECIMAL_CHOICES, Choice, ChoiceNeeded
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import CROSSES, CellKind, Mark, given_marks, place
from allocation.formats.tables.choices import ignore_column, ignore_row
from allocation.formats.tables.keywords import is_time
from allocation.formats.tables.table import Column, Table
from allocation.messages import gettext_noop, joined, message


def fine_values(table: Table, columns: Sequence[Column], context: Context) -> Ints:
    """The ratings in these columns, times FINE, as an array of rows x columns."""
    values = _Cells(table, columns, context).values()
    fine = np.empty((len(columns), len(table.rows)), np.int64)
    for row, column in zip(fine, columns, strict=True):
        row[:] = np.fromiter(map(values.__getitem__, column.cells), np.int64, len(row))
    return fine.T


class _Cells:
    """Reads each distinct spelling once, and looks for its cell only to name it in an error."""

    def __init__(self, table: Table, columns: Sequence[Column], context: Context) -> None:
        self._table = table
        self._columns = columns
        self._context = context
        spellings = set().union(*(column.spellings for column in columns))
        self._marks = {cell: table.marks[cell] for cell in spellings}

    def values(self) -> dict[str, int]:
        if words := self._where(lambda mark: mark.kind is CellKind.TEXT):
            raise self._unknown_word(words)
        decimal = self._context.options.decimal
        if not decimal:
            self._check_thousands()
        values, faults = {}, {}
        for cell, mark in self._marks.items():
            try:
                values[cell] = _value(mark, decimal)
            except InputError as fault:
                faults[cell] = fault
        if faults:
            found = self._first(faults)
            raise ChoiceNeeded(with_fault(found, faults[found.cell]), *found.choices())
        self._check_ticks(values)
        self._to_one_scale(values)
        self._note_assumed()
        return values

    def _where(self, test: Callable[[Mark], object]) -> set[str]:
        return {cell for cell, mark in self._marks.items() if test(mark)}

    def _first(self, spellings: Collection[str]) -> "_Found":
        """The first cell with one of these spellings, in reading order."""
        columns = [c for c in self._columns if any(cell in spellings for cell in c.spellings)]
        position, _, column = min(
            (next(i for i, cell in enumerate(c.cells) if cell in spellings), c.index, c)
            for c in columns
        )
        names = self._table.column(self._context.options.names)
        name = tidy(names.cells[position]) if names else ""
        return _Found(self._table.rows[position], name, column, column.cells[position])

    def _unknown_word(self, words: set[str]) -> ChoiceNeeded:
        found = self._first(words)
        word = tidy(found.cell)
        if is_time(word):
            fault = message("is a date or a time. A spreadsheet may have made it from 4.5 or 4/5")
        elif word.startswith("="):
            fault = message(
                "is a formula without its value. Open the file in a spreadsheet and save it"
            )
        elif word.startswith("#"):
            fault = message("is not a number, but a spreadsheet's error")
        else:
            fault = message("is not a number")
        question = with_fault(found, fault)
        if others := sorted({quote(tidy(each)) for each in words if key(each) != key(word)}):
            question = joined(
                question, " ", message("Also not understood: %(list)s.", list=listing(others))
            )
        worth = Choice(
            "mark", f"{word}=1", message("Count it as 1, or as any rating put after the =")
        )
        choices = [worth, *found.choices()]
        if not found.column.has_ratings and self._context.options.layout == "members-in-rows":
            texts = ",".join(c.letter for c in self._columns if not c.has_ratings)
            choices.append(Choice("lists", texts, message("These cells name the chosen items")))
        return ChoiceNeeded(question, *choices)

    def _to_one_scale(self, values: dict[str, int]) -> None:
        """Bring 4/5 and 7/10 to the larger scale. A bare number then has no clear worth."""
        tops = {mark.out_of for mark in self._marks.values()} - {0}
        given = given_marks(self._context.options)
        bare = self._where(lambda mark: mark.is_rating and not mark.out_of)
        bare = {cell for cell in bare if key(cell) not in given and values[cell]}
        top = max(tops, default=0)
        if tops and (unclear := {c for c in bare if len(tops) > 1 or values[c] > top * FINE}):
            found = self._first(unclear)
            raise ChoiceNeeded(
                message(
                    "%(cell)s states no scale, and other ratings are out of %(list)s.",
                    cell=found,
                    list=listing(sorted(tops)),
                ),
                Choice(
                    "mark",
                    f"{tidy(found.cell)}={self._marks[found.cell].number}",
                    message("It is out of %(top)s", top=top),
                ),
                *found.choices(),
            )
        for cell in self._where(lambda mark: 0 < mark.out_of < top):
            values[cell] = values[cell] * top // self._marks[cell].out_of
            self._marks[cell] = self._marks[cell]._replace(number=f"{values[cell] / FINE:g}")

    def _check_thousands(self) -> None:
        """Ask whether 1,000 is one or a thousand, unless the file shows that it is a decimal."""
        possible = {
            cell: decimal_marks(mark.number)
            for cell, mark in self._marks.items()
            if not mark.is_assumed and ("," in mark.number or "." in mark.number)
        }
        shown = {marks[0] for marks in possible.values() if len(marks) == 1}
        if not self._table.is_text or self._context.options.separator == "comma":
            shown.add("point")
        elif self._table.is_own and self._context.options.separator == "semicolon":
            shown = shown or {"comma"}
        trusted = {"point": ".", "comma": ","}[shown.pop()] if len(shown) == 1 else None
        unclear = {
            cell
            for cell, marks in possible.items()
            if len(marks) > 1 and not (trusted and trusted in self._marks[cell].number)
        }
        if unclear:
            fault = message("%(cell)s could be thousands or decimals.", cell=self._first(unclear))
            raise ChoiceNeeded(fault, *DECIMAL_CHOICES)

    def _check_ticks(self, values: dict[str, int]) -> None:
        ticks = self._where(lambda mark: mark.kind is CellKind.YES)
        crosses = {cell for cell in ticks if key(cell) in CROSSES}
        if ticks and max(values.values()) > FINE:
            found = self._first(ticks)
            top = f"{Decimal(max(values.values())) / FINE:f}"
            raise ChoiceNeeded(
                message(
                    "%(cell)s is a tick, but other ratings go up to %(top)s.", cell=found, top=top
                ),
                Choice(
                    "mark", f"{tidy(found.cell)}={top}", message("Count it as %(top)s", top=top)
                ),
                *found.choices(),
            )
        ticks = {cell for cell in ticks if values[cell] == FINE}
        if crosses and crosses != ticks:
            found = self._first(crosses)
            raise ChoiceNeeded(
                message(
                    "%(cell)s could mean yes or no, since the file also has %(text)s.",
                    cell=found,
                    text=quote(min(ticks - crosses)),
                ),
                Choice("mark", f"{tidy(found.cell)}=0", message("It means no")),
                Choice("mark", f"{tidy(found.cell)}=1", message("It means yes")),
            )

    def _note_assumed(self) -> None:
        assumed = self._where(lambda mark: mark.is_assumed)
        meanings = {
            message("%(text)s as %(meaning)s", text=quote(tidy(cell)), meaning=worth)
            if (worth := self._marks[cell].number)
            else message("%(text)s as unrated", text=quote(tidy(cell)))
            for cell in assumed
        }
        if meanings:
            halves = [c for c in sorted(assumed) if self._marks[c][:2] == (CellKind.YES, "0.5")]
            choices = (
                Choice("mark", f"{tidy(cell)}={worth}", message(label, text=quote(tidy(cell))))
                for cell in halves[:1]
                for worth, label in (
                    (1, gettext_noop("Count %(text)s as yes")),
                    (0, gettext_noop("Count %(text)s as no")),
                )
            )
            self._context.note(message("Read %(list)s.", list=listing(sorted(meanings))), *choices)


def _value(mark: Mark, decimal: DecimalMark | None) -> int:
    if not mark.is_rating:
        return UNRATED
    if mark.is_assumed:
        return fine_value(mark.number)
    # 1,000.5 makes sense in one way only, whatever the rest of the file does.
    possible = decimal_marks(mark.number)
    if len(possible) == 1 and not decimal:
        decimal = possible[0]
    return fine_value(mark.number, decimal)


class _Found(NamedTuple):
    row: int
    name: str
    column: Column
    cell: str

    def __str__(self) -> str:
        names = [quote(name) for name in (self.name, self.column.heading) if name]
        names[1:1] = [", "] * (len(names) > 1)
        return joined(place(self.row, self.column.index), " (", *names, "): ", quote(self.cell))

    def choices(self) -> list[Choice]:
        unrated = Choice("mark", f"{tidy(self.cell)}=", message("Count it as unrated"))
        return [unrated, ignore_column(self.column, self.column.letter), ignore_row(self.row)]
