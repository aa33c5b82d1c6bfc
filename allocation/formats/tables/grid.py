"""A table with names down the side and across the top, and ratings between."""

from collections.abc import Sequence
from dataclasses import replace

from allocation.formats.common.numbers import in_steps
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.repeats import without_repeats
from allocation.formats.common.types import Context
from allocation.formats.tables.layout import NO_NAMES
from allocation.formats.tables.rows import place
from allocation.formats.tables.table import Column, Table
from allocation.formats.tables.totals_and_extras import is_kept, rating_columns, without_summaries
from allocation.formats.tables.values import fine_values
from allocation.formats.tables.warnings import doubts
from allocation.ratings import Ratings

#: Room for rows and columns that turn out not to count.
SPARE = 1000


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
