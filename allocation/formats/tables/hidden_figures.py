"""Find totals, averages, years, page counts, ids and outside scores by their values alone.

A line is a column or a row. One that is surely a figure is left out, with a note. For one that may
be, the user is asked. One that only could be is read as ratings, with a note.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from itertools import product
from typing import NamedTuple

import numpy as np

from allocation.arrays import Floats
from allocation.formats.common.names import quote
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import Mark
from allocation.formats.tables.choices import ignore_column, ignore_row, keep_column
from allocation.formats.tables.table import Column, Table
from allocation.messages import gettext_noop, joined, message

#: About this many cells decide, and always at least the first few of each line.
DECIDING_CELLS, FEWEST_ACROSS, MOST_ACROSS = 100_000, 4, 60
#: Among more lines than this, figures are looked for only at the ends, and only as sums and means.
FEW_LINES = 60
FIRST_YEAR, LAST_YEAR = 1400, 2100


class Doubt(IntEnum):
    NONE = 0
    COULD_BE = 1
    MAY_BE = 2
    SURE = 3


class Finding(NamedTuple):
    doubt: Doubt = Doubt.NONE
    #: The template of a clause about the line, which `%(line)s` names.
    reason: str = ""


class Label(NamedTuple):
    """A line's name, and the two choices about it."""

    name: str
    keep: Choice
    ignore: Choice


def figure_columns(columns: Sequence[Column], context: Context) -> set[int]:
    """The positions of the columns to leave out."""
    across = _across(len(columns))
    numbers = _numbers([column.cells[:across] for column in columns], columns[0])

    def label(line: int) -> Label:
        name = message("Column %(column)s", column=columns[line])
        return Label(name, keep_column(columns[line]), ignore_column(columns[line]))

    are_members = context.options.layout == "items-in-rows"
    return _settled(numbers, label, context, are_members=are_members, are_columns=True)


def figure_rows(
    table: Table, names: Sequence[str], columns: Sequence[Column], context: Context
) -> set[int]:
    """The positions of the rows to leave out."""
    numbers = _numbers([c.cells for c in columns[: _across(len(names))]], columns[0]).T

    def label(line: int) -> Label:
        place = str(table.rows[line])
        row = joined(place, " (", quote(names[line]), ")")
        keep = Choice("keep", place, message("Read row %(row)s as ratings", row=row))
        return Label(message("Row %(row)s", row=row), keep, ignore_row(place, row))

    are_members = context.options.layout != "items-in-rows"
    return _settled(numbers, label, context, are_members=are_members, are_columns=False)


def _across(lines: int) -> int:
    return min(max(DECIDING_CELLS // lines, FEWEST_ACROSS), MOST_ACROSS)


def _numbers(lines: Sequence[Sequence[str]], like: Column) -> Floats:
    """One row for each line, with NaN for a cell that holds no number."""
    known = {cell: _float(like.marks[cell]) for cell in set().union(*lines)}
    return np.array([list(map(known.__getitem__, line)) for line in lines], float)


def _float(mark: Mark) -> float:
    try:
        number = float(mark.number.replace(",", "."))
    except ValueError:
        return np.nan
    return number if abs(number) < 1e15 else np.nan


def _settled(
    numbers: Floats,
    label: Callable[[int], Label],
    context: Context,
    *,
    are_members: bool,
    are_columns: bool,
) -> set[int]:
    kept = set(map(str.upper, context.options.keep))
    filled = np.flatnonzero(~np.isnan(numbers).all(axis=1))
    findings = _findings(numbers[filled], are_members=are_members, are_columns=are_columns)
    found = set()
    for position, (doubt, reason) in sorted(findings.items()):
        line = int(filled[position])
        name, keep, ignore = label(line)
        if not doubt or keep.value in kept:
            continue
        fact = message(reason, line=name)
        if doubt is Doubt.MAY_BE:
            raise ChoiceNeeded(message("%(fact)s. Does it hold ratings?", fact=fact), ignore, keep)
        if doubt is Doubt.SURE:
            context.note(message("%(fact)s, and was left out.", fact=fact), keep)
            found.add(line)
        else:
            context.note(message("%(fact)s, but was read as ratings.", fact=fact), ignore)
    return found


def _findings(numbers: Floats, *, are_members: bool, are_columns: bool) -> dict[int, Finding]:
    if len(numbers) < 2 or numbers.shape[1] < 2:
        return {}
    odd: dict[int, Finding] = {}
    if len(numbers) <= FEW_LINES:
        odd = dict(_off_scale(numbers, are_members=are_members, are_columns=are_columns))
    plain = [line for line in range(len(numbers)) if line not in odd]
    derived = _derived_together(numbers, plain)
    base = _Base(numbers[[line for line in plain if line not in derived]])
    for line in odd:
        finding = base.explains(numbers[line])
        if finding.doubt >= Doubt.MAY_BE and odd[line].doubt >= Doubt.MAY_BE:
            finding = Finding(Doubt.SURE, finding.reason)
        odd[line] = max(finding, odd[line], key=lambda each: each.doubt)
    return odd | derived


def _off_scale(
    numbers: Floats, *, are_members: bool, are_columns: bool
) -> Iterator[tuple[int, Finding]]:
    """The lines whose numbers are of another kind than most."""
    lines = [line[~np.isnan(line)] for line in numbers]
    tops = sorted(line.max() for line in lines)
    usual = tops[(len(tops) - 1) // 2]
    usual = tops[0] if are_members and are_columns and usual > 100 >= tops[0] else usual
    is_fine = [len(line) > 1 and 2 * np.count_nonzero(line % 0.25) >= len(line) for line in lines]
    sums = np.nansum(numbers, axis=0)
    # People who share out a fixed number of points may well put most of them on one item.
    if not are_members and np.allclose(sums, sums[0]):
        return
    is_sheet = are_members and are_columns
    for position, line in enumerate(lines):
        is_whole, middle = not (line % 1).any(), np.median(line)
        if len(line) < 2:
            continue
        if usual <= 100 and is_whole and line.min() >= FIRST_YEAR and line.max() <= LAST_YEAR:
            yield position, Finding(Doubt.SURE, gettext_noop("%(line)s holds years"))
        elif are_columns and len(line) > 4 and (np.diff(line) == 1).all() and line[-1] > usual:
            yield position, Finding(Doubt.SURE, gettext_noop("%(line)s only numbers the rows"))
        elif 0 < usual <= 100 and middle > (2 * max(usual, 5) if usual <= 10 else 1.5 * usual + 50):
            is_sure = is_sheet and is_whole and line.min() > 20 and middle > 100
            is_end = (
                position in (0, len(lines) - 1)
                and len(line) > 2
                and usual <= 10
                and not are_members
            )
            doubt = (
                Doubt.SURE if is_sure else Doubt.MAY_BE if is_sheet or is_end else Doubt.COULD_BE
            )
            yield position, Finding(doubt, gettext_noop("%(line)s is far above the other ratings"))
        elif is_fine[position] and sum(is_fine) <= max(
            1, len(lines) - 2 if is_sheet else len(lines) / 3
        ):
            hundredths = np.count_nonzero(np.round(line * 100) % 5)
            is_sure = len(line) > 2 and 2 * hundredths >= len(line) and len(lines) > 2
            doubt = Doubt.NONE if not is_sheet else Doubt.SURE if is_sure else Doubt.MAY_BE
            yield (
                position,
                Finding(
                    doubt,
                    gettext_noop(
                        "%(line)s has more decimals than the other ratings, as an average has"
                    ),
                ),
            )


def _derived_together(numbers: Floats, lines: list[int]) -> dict[int, Finding]:
    """The lines that follow from the rest: a few at the ends, or else one anywhere."""
    ends = sorted(product(range(3), range(4)), key=sum, reverse=True)[:-1]
    groups = [lines[:first] + lines[len(lines) - last :] for first, last in ends]
    best: dict[int, Finding] = {}
    for group in groups + [[line] for line in lines[1:-1] if len(lines) <= FEW_LINES]:
        if len(lines) - len(group) < 2:
            continue
        base = _Base(numbers[np.setdiff1d(lines, group, assume_unique=True)])
        found = {line: base.explains(numbers[line]) for line in group}
        doubts = [finding.doubt for finding in found.values()]
        is_last = group[-1] == lines[-1]
        is_surer = max(doubts) > max((each.doubt for each in best.values()), default=0)
        if min(doubts) and is_surer and (max(doubts) > Doubt.COULD_BE or is_last):
            best = {line: Finding(max(doubts), each.reason) for line, each in found.items()}
    return best


class _Base:
    """Lines that are taken for ratings, and the figures that can be made from them."""

    def __init__(self, numbers: Floats) -> None:
        self._numbers = np.nan_to_num(numbers)
        self._counts = (~np.isnan(numbers)).sum(axis=0)
        self._sums = self._numbers.sum(axis=0)
        self._tops = self._numbers.max(axis=0, initial=0)

    def explains(self, line: Floats) -> Finding:
        """Whether a line is such a figure. The more places that could have differed, the surer."""
        if len(self._numbers) < 2 or (given := ~np.isnan(line)).sum() < 2:
            return Finding()
        line, sums, counts = line[given], self._sums[given], self._counts[given]
        if np.allclose(line, sums, 0, 1e-6) and (telling := int((sums > self._tops[given]).sum())):
            is_above = line.max() > self._tops.max()
            return Finding(
                Doubt(min(telling, 3) if is_above else min((telling + 1) // 2, 2)),
                gettext_noop("%(line)s is the sum of the others"),
            )
        decimals = next((d for d in range(4) if np.allclose(line, line.round(d), 0, 1e-9)), 4)
        step = next((s for s in (1, 0.5, 0.25) if not (self._numbers % s).any()), 0)
        is_finer = bool((line % step).any()) if step else decimals > 1 and len(line) > 3
        for means in sums / counts.clip(1), sums / len(self._numbers):
            telling = int((means < self._tops[given] - 1e-9).sum())
            slack = 0.5001 * 10.0**-decimals if is_finer or telling >= 10 else 1e-6
            if (
                telling
                and np.allclose(line, means, 0, slack)
                and (is_finer or self._tops.max() > 1)
            ):
                doubt = min(telling, 3) if is_finer else 2 * (telling >= 4)
                return Finding(Doubt(doubt), gettext_noop("%(line)s is the average of the others"))
        if (line == counts).all() and self._tops.max() > 0:
            is_telling = len(line) > 4 and len(set(line)) > 1
            return Finding(
                Doubt.MAY_BE if is_telling else Doubt.COULD_BE,
                gettext_noop("%(line)s counts the others"),
            )
        return Finding()
