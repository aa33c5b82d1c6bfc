"""From rows of cells to ratings: decide what a row stands for, and which column names it."""

import math
import re
from dataclasses import replace

from allocation.errors import InputError
from allocation.formats.common.names import key
from allocation.formats.common.options import NONE, Choice, ChoiceNeeded
from allocation.formats.common.types import Context, Reading, Settings
from allocation.formats.tables.cells import CellKind, Row, letters
from allocation.formats.tables.grid import NO_NAMES, is_one_persons, read_grid
from allocation.formats.tables.header_row import split_table
from allocation.formats.tables.item_details import Line, described, take_lines, with_questions
from allocation.formats.tables.keywords import asks_for_name, is_about_items, question_and_item
from allocation.formats.tables.lists_of_items import list_columns, read_lists
from allocation.formats.tables.long_form import holds_ranks, pair_columns, read_pairs
from allocation.formats.tables.stacked_headings import with_joined_headings
from allocation.formats.tables.table import Column, Table
from allocation.messages import message

MEMBERS_IN_ROWS = Choice("layout", "members-in-rows", message("Each row is a member"))
ITEMS_IN_ROWS = Choice("layout", "items-in-rows", message("Each row is an item"))


def read_table(rows: list[Row], context: Context, *, is_text: bool) -> Reading:
    """Ratings from rows of cells. `is_text` is false for a workbook, whose cells have types."""
    rows, lines = take_lines(rows, context)
    for line in lines.values():
        context.roles[line.number if line.is_row else letters(line.number)] = "details"
    table = split_table(with_joined_headings(rows, context), is_text, context)
    if not lines and (listed := list_columns(table, context)):
        context.settle(layout="members-in-rows")
        _settle_names(
            replace(table, columns=[c for c in table.columns if c not in listed]), context
        )
        return context.reading(read_lists(table, listed, context), Settings(title=table.title))
    if first := next(iter(lines.values()), None):
        _follow(first, table, context)
    settle_layout(table, context)
    if "question" in lines:
        table = with_questions(table, lines["question"], context)
    reader = read_pairs if context.options.layout == "one-rating-a-row" else read_grid
    ratings = described(*reader(table, context), lines, table, context)
    return context.reading(ratings, Settings(title=table.title))


def _follow(line: Line, table: Table, context: Context) -> None:
    """Settle the layout from a line of costs or categories, since the items lie along it."""
    layout = context.options.layout
    if layout and line.is_row != (layout == "members-in-rows"):
        raise InputError(
            message(
                "With the layout %(layout)s, %(line)s cannot describe the items.",
                layout=layout,
                line=line,
            )
        )
    if line.is_row:
        context.settle(layout="members-in-rows")
    elif not layout and {"member", "rating"} <= {column.role for column in table.columns}:
        context.settle(layout="one-rating-a-row")
    elif not layout:
        trial = Context(context.options, context.limits)
        settle_layout(table, trial)
        if trial.options.layout != "one-rating-a-row":
            context.settle(layout="items-in-rows")


def settle_layout(table: Table, context: Context) -> None:
    """Fill in the options `layout` and `names`."""
    if not table.columns:
        raise InputError(message("Every column is ignored."))
    table = table.sample()
    layout = context.options.layout
    _given_names(table, context)
    if layout == "one-rating-a-row" or (not layout and _holds_pairs(table, context)):
        context.settle(layout="one-rating-a-row")
        return
    column = _settle_names(table, context)
    if layout:
        return
    if column and not table.is_own and _names_items(column, table):
        context.settle(layout="items-in-rows")
        context.note(
            message("Each row was read as an item, named in column %(column)s.", column=column),
            MEMBERS_IN_ROWS,
        )
        return
    context.settle(layout="members-in-rows")
    if column and not (column.role or table.is_own or table.is_form):
        context.note(
            message("Each row was read as a member, named in column %(column)s.", column=column),
            ITEMS_IN_ROWS,
        )


def _settle_names(table: Table, context: Context) -> Column | None:
    if names := _given_names(table, context):
        column = table.column(names)
    else:
        column = _name_column(table.sample(), context) if table.columns else None
    context.settle(names=column.letter if column else NONE)
    if column:
        context.roles[column.letter] = "names"
    return column


def _names_items(column: Column, table: Table) -> bool:
    """Whether a column of names holds the items. "Name" stands above titles too."""
    if column.role == "item" or column.is_times:
        return True
    if column.role == "member" and key(column.heading) != "name":
        return False
    others = [each for each in table.columns if each.letter != column.letter]
    rated = [
        c for c in others if c.has_ratings and (c.role in (None, "rating") or is_one_persons(c))
    ]
    if _describes_items(table) or (len(rated) == 1 and is_one_persons(rated[0])):
        return True
    years = [
        c
        for c in others
        if key(c.heading) == "year" and min(map(len, c.spellings - {""}), default=0) > 3
    ]
    genres = [c for c in others if key(c.heading) in ("genre", "genres") and c.has_text]
    headings = {key(column.heading) for column in rated}
    # A column of names from the headings may say who chose each book, or which is whose favorite.
    hosts = [c for c in others if c.has_text and {*map(key, c.spellings)} - {""} <= headings]
    hosts = [c for c in hosts if not re.search("fav|best|top|choice|pick|prefer", key(c.heading))]
    if (signs := years + genres + hosts) and not table.is_form:
        raise ChoiceNeeded(
            message(
                "Column %(column)s could describe items or members. What does each row stand for?",
                column=signs[0],
            ),
            ITEMS_IN_ROWS,
            MEMBERS_IN_ROWS,
        )
    return False


def _describes_items(table: Table) -> bool:
    """Whether a column such as "Author" or "Pages" shows that the rows are books or films."""
    return not any(question_and_item(column.heading) for column in table.columns) and any(
        is_about_items(column.heading)
        and (
            column.is_mostly_text
            or any(len(cell) > 2 and cell.isdigit() for cell in column.spellings)
        )
        for column in table.columns
    )


def _given_names(table: Table, context: Context) -> str | None:
    if (given := context.options.names) is None:
        return None
    names = NONE if given.lower() == NONE else given.upper()
    if names != NONE and not table.column(names):
        raise InputError(
            message(
                "Column %(column)s is empty or ignored, and so cannot hold the names.", column=names
            )
        )
    context.settle(names=names)
    return names


def _holds_pairs(table: Table, context: Context) -> bool:
    if table.is_own or not (found := pair_columns(table, context)):
        return False
    member, item, rating = found
    is_headed = member.role == "member" and item.role == "item"
    is_rated = rating is not None and (rating.role == "rating" or holds_ranks(rating))
    if (
        key(member.heading) == "name"
        and item.role != "item"
        and not (member.has_repeats or item.has_repeats)
    ):
        return False  # One person's list of titles, with some detail beside each.
    if not item.is_mostly_text:
        # "Movie" over numbers is as likely one item among "Pizza" and "Hike".
        has_ids = key(item.heading).endswith("id")
        return is_headed and (has_ids or (is_rated and (member.has_repeats or item.has_text)))
    if is_headed or is_rated:
        return True
    # Without telling headings, it shows by two columns of names that both repeat.
    return rating is not None and member.has_text and member.has_repeats and item.has_repeats


def _is_schedule(table: Table) -> bool:
    """Whether the first column holds dates to choose from, and not when a form was sent."""
    first = table.columns[0]
    if not first.is_times or (first.role == "time" and key(first.heading) not in ("date", "time")):
        return False
    has_seconds = any(re.search(r":\d\d:(?!00)\d\d", cell) for cell in first.spellings)
    return not has_seconds and not any(question_and_item(c.heading) for c in table.columns)


def _name_column(table: Table, context: Context) -> Column | None:
    first = table.columns[0]
    if table.is_own:
        return first
    filled = [column for column in table.columns if not column.is_empty]
    texts = [column for column in filled if column.has_text and not column.is_times]
    plain = [c for c in texts if not c.role and not question_and_item(c.heading)]
    complete = [column for column in plain if CellKind.EMPTY not in column.kinds]
    named = [column for column in texts if column.role in ("member", "item")]
    ratings_start = next((c.index for c in filled if c.has_ratings and not c.role), math.inf)
    for candidates in (
        [column for column in named if column.role == "item" and _describes_items(table)],
        # A list of items may say who suggested each, and a form may ask for a favorite.
        [column for column in named if not column.has_repeats],
        named,
        [column for column in plain if asks_for_name(column.heading) and not column.has_ratings],
        [column for column in filled if column.role in ("member", "item")],
        [column for column in plain if column is first],
        [column for column in complete if not column.has_ratings and not table.is_form],
        [column for column in texts if column.role == "identifier" and len(column.spellings) > 1],
        [first] if _is_schedule(table) else [],
        [column for column in complete if not column.has_ratings and column.index < ratings_start],
        [column for column in filled if column.role == "identifier" and not column.has_text],
        [first] if not first.heading and context.options.header_row else [],
    ):
        if candidates:
            return candidates[0]
    if table.is_form or first.is_empty:
        context.note(message("No column holds names, so the rows were numbered."))
        return None
    raise ChoiceNeeded(
        message(
            "No column clearly holds names. Does column %(column)s hold names or ratings?",
            column=first,
        ),
        NO_NAMES,
        Choice(
            "names", first.letter, message("Column %(column)s holds the names", column=first.letter)
        ),
    )
