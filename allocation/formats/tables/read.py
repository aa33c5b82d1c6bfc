"""The steps from rows of cells to ratings, whichever kind of file the rows came from."""

from allocation.errors import InputError
from allocation.formats.common.types import Context, Reading, Settings
from allocation.formats.tables.grid import read_grid
from allocation.formats.tables.header_row import split_table
from allocation.formats.tables.item_details import Line, described, take_lines, with_questions
from allocation.formats.tables.layout import settle_layout
from allocation.formats.tables.long_form import read_pairs
from allocation.formats.tables.rows import Row
from allocation.formats.tables.table import Table


def read_table(rows: list[Row], context: Context, *, is_text: bool) -> Reading:
    """Ratings from rows of cells. `is_text` is false for a workbook, whose cells have types."""
    rows, lines = take_lines(rows, context)
    table = split_table(rows, is_text, context)
    if line := next(iter(lines.values()), None):
        _follow(line, table, context)
    settle_layout(table, context)
    if "question" in lines:
        table = with_questions(table, lines["question"], context)
    reader = read_pairs if context.options.layout == "one-rating-a-row" else read_grid
    ratings = described(*reader(table, context), lines, table, context)
    return context.reading(ratings, Settings(title=table.title))


def _follow(line: Line, table: Table, context: Context) -> None:
    """The items lie along a line of facts, which tells the layout."""
    layout = context.options.layout
    if layout and line.is_row != (layout == "members-in-rows"):
        raise InputError(f"With the layout {layout}, {line} cannot describe the items.")
    if line.is_row:
        context.settle(layout="members-in-rows")
    elif not layout and {"member", "rating"} <= {column.role for column in table.columns}:
        context.settle(layout="one-rating-a-row")
    elif not layout:
        trial = Context(context.options, context.limits)
        settle_layout(table, trial)
        if trial.options.layout != "one-rating-a-row":
            context.settle(layout="items-in-rows")
