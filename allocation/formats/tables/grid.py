"""A table with names down the side and across the top, and ratings between."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from allocation.arrays import Ints
from allocation.formats.names import listing, quote
from allocation.formats.numbers import FINE, UNRATED, in_steps
from allocation.formats.options import Choice, ChoiceNeeded
from allocation.formats.reading import Context, Note
from allocation.formats.repeats import without_repeats
from allocation.formats.tables.extras import is_kept, rating_columns, without_summaries
from allocation.formats.tables.layout import NO_NAMES
from allocation.formats.tables.rows import place
from allocation.formats.tables.table import Column, Table
from allocation.formats.tables.values import fine_values
from allocation.ratings import Ratings

#: A column whose least number is this many times the highest elsewhere is on another scale.
OUT_OF_SCALE = 3
FEWEST_RANKED = 4


def read_grid(table: Table, context: Context) -> Ratings:
    is_turned = context.options.layout == "items-in-rows"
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
        context.notes += _doubts(fine, names, columns, is_turned)
    return in_steps(members, items, fine.T if is_turned else fine)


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


def _doubts(
    fine: Ints, names: Sequence[str], columns: Sequence[Column], is_turned: bool
) -> Iterator[Note]:
    """Signs that a table which reads without fault was meant another way."""
    rated = fine != UNRATED
    if blank := [quote(names[row]) for row in np.flatnonzero(~rated.any(axis=1)).tolist()]:
        yield Note(
            f"Read as {'an item' if is_turned else 'a member'} with no ratings: {listing(blank)}."
        )
    tops = fine.max(axis=0)
    top = int(tops.argmax())
    if len(columns) > 2 and (rest := np.delete(tops, top).max()) > 0:
        own = fine[rated[:, top], top]
        if len(own) > 1 and own.min() > OUT_OF_SCALE * rest:
            yield Note(
                f"Column {columns[top]} was read as ratings, but is far above all the others.",
                (Choice("ignore", columns[top].letter, "Leave it out"),),
            )
    ballots = fine.T if is_turned else fine
    ranks = np.arange(1, ballots.shape[1] + 1) * FINE
    is_large = len(ballots) > 1 and len(ranks) >= FEWEST_RANKED
    if is_large and all((np.sort(ballot) == ranks).all() for ballot in ballots):
        yield Note(
            f"Everyone used each of 1 to {len(ranks)} once, as in a ranking. Higher was read as "
            "better, so if 1 is a first choice, turn the numbers round."
        )
