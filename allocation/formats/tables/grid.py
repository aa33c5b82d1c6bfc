"""A table with names down the side and across the top, and ratings between."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from allocation.errors import InputError
from allocation.formats.common.names import key, listing, owner_of, quote
from allocation.formats.common.numbers import UNRATED, in_steps
from allocation.formats.common.options import NONE, Choice, ChoiceNeeded
from allocation.formats.common.repeats import without_repeats
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import place
from allocation.formats.tables.choices import ignore_row
from allocation.formats.tables.hidden_figures import figure_columns, figure_rows
from allocation.formats.tables.ranks_or_ratings import as_ratings
from allocation.formats.tables.table import Column, Table
from allocation.formats.tables.totals_and_extras import is_kept, rating_columns, without_summaries
from allocation.formats.tables.values import fine_values
from allocation.messages import MadeUpName, counted, message
from allocation.ratings import Ratings

#: The first check of size allows this many more rows and columns, which may not hold ratings.
SPARE = 1000
NO_NAMES = Choice("names", NONE, message("No column holds names: number the rows"))


def read_grid(table: Table, context: Context) -> tuple[Ratings, list[list[int]]]:
    """The ratings, and each item's row or column."""
    is_turned = context.options.layout == "items-in-rows"
    down, across = (max(0, len(lines) - SPARE) for lines in (table.rows, table.columns))
    context.limits.check_table(*((across, down) if is_turned else (down, across)))
    table, names = named_rows(table, context)
    columns = rating_columns(table, context)
    context.roles |= {column.letter: "ratings" for column in columns}
    if not table.is_own:
        table, names, columns = _without_figures(table, names, columns, context)
    columns = _distinct(table, columns, context)
    context.roles |= dict.fromkeys(table.rows, "ratings")
    headings = [column.heading for column in columns]
    if is_turned and len(columns) == 1 and is_one_persons(columns[0]):
        headings = [owner_of(context.name)]
        context.note(
            message(
                "The file holds the ratings of one person, read as %(text)s.",
                text=quote(headings[0]),
            )
        )
    members, items = (headings, names) if is_turned else (names, headings)
    context.limits.check_table(len(members), len(items))
    fine = fine_values(table, columns, context)
    if not table.is_own and (blank := list(compress(names, (fine == UNRATED).all(axis=1)))):
        unrated = listing(map(quote, blank))
        context.note(
            counted(len(blank), "Read as an item with no ratings: %(names)s.", names=unrated)
            if is_turned
            else counted(len(blank), "Read as a member with no ratings: %(names)s.", names=unrated)
        )
    ballots = as_ratings(fine.T if is_turned else fine, columns, table, context)
    places = table.rows if is_turned else [column.index for column in columns]
    return in_steps(members, items, ballots), [[at] for at in places]


def named_rows(table: Table, context: Context) -> tuple[Table, list[str]]:
    """The table without totals and repeats, and the name of each row."""
    table = without_summaries(table, table.column(context.options.names), context)
    names = _row_names(table, context)
    if _is_exact(table, names):
        return table, names
    kept = without_repeats(names, table.rows, "rows", context)
    return table.only(list(kept)), list(kept.values())


def is_one_persons(column: Column) -> bool:
    """Whether a column's heading says what it holds, and not whose ratings or of what."""
    return column.role == "rating" or key(column.heading) in ("rank", "ranking")


def _without_figures(
    table: Table, names: list[str], columns: list[Column], context: Context
) -> tuple[Table, list[str], list[Column]]:
    gone = figure_columns(columns, context)
    context.roles |= {columns[position].letter: "left out" for position in gone}
    columns = [column for position, column in enumerate(columns) if position not in gone]
    if not columns:
        raise InputError(message("The table has names, but no column of ratings."))
    if not (gone := figure_rows(table, names, columns, context)):
        return table, names, columns
    if not (kept := [position for position in range(len(names)) if position not in gone]):
        raise InputError(message("The table has headings, but no row of ratings."))
    columns = list(replace(table, columns=columns).only(kept).columns)
    return table.only(kept), [names[position] for position in kept], columns


def _is_exact(table: Table, names: Sequence[str]) -> bool:
    """In a table that fairvote wrote, names that only look alike are different."""
    return table.is_own and len(set(names)) == len(names)


def _row_names(table: Table, context: Context) -> list[str]:
    column = table.column(context.options.names)
    names = table.names(column) if column else [""] * len(table.rows)
    for name, row in zip(names, table.rows, strict=True):
        if column and not name and not is_kept(str(row), context):
            raise ChoiceNeeded(
                message("%(cell)s: the name is missing.", cell=place(row, column.index)),
                Choice("keep", str(row), message("Read it as 'Row %(row)s'", row=row)),
                ignore_row(row),
                NO_NAMES,
            )
    return [name or MadeUpName(f"Row {row}") for name, row in zip(names, table.rows, strict=True)]


def _distinct(table: Table, columns: list[Column], context: Context) -> list[Column]:
    headings = [column.heading for column in columns]
    if _is_exact(table, headings):
        return columns
    kept = without_repeats(headings, [column.letter for column in columns], "columns", context)
    context.roles |= {c.letter: "left out" for at, c in enumerate(columns) if at not in kept}
    return [replace(columns[position], heading=name) for position, name in kept.items()]
