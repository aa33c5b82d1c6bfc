"""A table with names down the side and across the top, and ratings between."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from allocation.arrays import Ints
from allocation.formats.common.names import listing, quote
from allocation.formats.common.numbers import FINE, UNRATED, in_steps
from allocation.formats.common.options import NONE, Choice, ChoiceNeeded
from allocation.formats.common.repeats import without_repeats
from allocation.formats.common.types import Context, Note
from allocation.formats.tables.cells import place
from allocation.formats.tables.table import Column, Table
from allocation.formats.tables.totals_and_extras import is_kept, rating_columns, without_summaries
from allocation.formats.tables.values import fine_values
from allocation.ratings import Ratings

#: The first check of size allows this many more rows and columns, which may not hold ratings.
SPARE = 1000
NO_NAMES = Choice("names", NONE, "No column holds names: number the rows")
#: A column whose least number is this many times the highest elsewhere is on another scale.
OUT_OF_SCALE = 3
FEWEST_RANKED = 4


def read_grid(table: Table, context: Context) -> tuple[Ratings, list[list[int]]]:
    """The ratings, and each item's row or column."""
    is_turned = context.options.layout == "items-in-rows"
    down, across = (max(0, len(lines) - SPARE) for lines in (table.rows, table.columns))
    context.limits.check_table(*((across, down) if is_turned else (down, across)))
    table = without_summaries(table, table.column(context.options.names), context)
    names = _row_names(table, context)
    if not _is_exact(table, names):
        kept = without_repeats(names, table.rows, "rows", context)
        table, names = table.only(list(kept)), list(kept.values())
    columns = _distinct(table, rating_columns(table, context), context)
    headings = [column.heading for column in columns]
    members, items = (headings, names) if is_turned else (names, headings)
    context.limits.check_table(len(members), len(items))
    fine = fine_values(table, columns, context)
    if not table.is_own:
        context.notes += doubts(fine, dict(zip(table.rows, names, strict=True)), columns, is_turned)
    places = table.rows if is_turned else [column.index for column in columns]
    return in_steps(members, items, fine.T if is_turned else fine), [[at] for at in places]


def _is_exact(table: Table, names: Sequence[str]) -> bool:
    """In a table that fairvote wrote, names that only look alike are different."""
    return table.is_own and len(set(names)) == len(names)


def _row_names(table: Table, context: Context) -> list[str]:
    column = table.column(context.options.names)
    names = table.names(column) if column else [""] * len(table.rows)
    for name, row in zip(names, table.rows, strict=True):
        if column and not name and not is_kept(str(row), context):
            raise ChoiceNeeded(
                f"{place(row, column.index)}: the name is missing.",
                Choice("keep", str(row), f"Read it as 'Row {row}'"),
                Choice("ignore", str(row), f"Leave out row {row}"),
                NO_NAMES,
            )
    return [name or f"Row {row}" for name, row in zip(names, table.rows, strict=True)]


def _distinct(table: Table, columns: list[Column], context: Context) -> list[Column]:
    headings = [column.heading for column in columns]
    if _is_exact(table, headings):
        return columns
    kept = without_repeats(headings, [column.letter for column in columns], "columns", context)
    return [replace(columns[position], heading=name) for position, name in kept.items()]


def doubts(
    fine: Ints, names: Mapping[int, str], columns: Sequence[Column], is_turned: bool
) -> Iterator[Note]:
    """Notes on signs that the grid was meant another way.

    `fine` is rows x columns, and `names` has each row's name by its number.
    """
    if blank := list(compress(names.values(), (fine == UNRATED).all(axis=1))):
        what = "an item" if is_turned else "a member"
        yield Note(f"Read as {what} with no ratings: {listing(map(quote, blank))}.")
    if _ends_in_summary(fine):
        row = max(names)
        yield _odd(f"Row {row} ({quote(names[row])})", str(row), "is the sum or mean of")
    if _ends_in_summary(fine.T):
        yield _odd(f"Column {columns[-1]}", columns[-1].letter, "is the sum or mean of")
    elif (top := _out_of_scale(fine)) is not None:
        yield _odd(f"Column {columns[top]}", columns[top].letter, "is far above")
    if _is_ranking(fine.T if is_turned else fine):
        yield Note(
            "Everyone used each number from 1 upwards once, as in a ranking. Higher was read as "
            "better, so if 1 is a first choice, turn the numbers round."
        )


def _odd(subject: str, place: str, relation: str) -> Note:
    text = f"{subject} was read as ratings, but {relation} all the others."
    return Note(text, (Choice("ignore", place, "Leave it out"),))


def _ends_in_summary(fine: Ints) -> bool:
    if min(fine.shape) < 2 or not (fine[-1] > 0).any():
        return False
    counts = (fine[:-1] != UNRATED).sum(axis=0)
    sums, last = fine[:-1].clip(0).sum(axis=0, dtype=float), fine[-1].clip(0)
    if counts.max() < 2:
        return False
    # Someone may well give the mean of the others in whole stars, but hardly to a decimal.
    is_mean = (last % FINE).any() and np.allclose(last, sums / counts.clip(1), 0, FINE / 19)
    return bool(is_mean or (last == sums).all())


def _out_of_scale(fine: Ints) -> int | None:
    tops = fine.max(axis=0)
    top = int(tops.argmax())
    own = fine[fine[:, top] != UNRATED, top]
    if len(tops) < 3 or len(own) < 2:
        return None
    return top if 0 < OUT_OF_SCALE * np.delete(tops, top).max() < own.min() else None


def _is_ranking(ballots: Ints) -> bool:
    ranks = np.arange(1, ballots.shape[1] + 1) * FINE
    is_large = len(ballots) > 1 and len(ranks) >= FEWEST_RANKED
    return is_large and all((np.sort(ballot) == ranks).all() for ballot in ballots)
