"""Headings that take several rows, as a month, a day and a time do in a poll for dates."""

import re
from itertools import takewhile

from allocation.formats.common.names import CORNER, listing, tidy
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import Marks, Row
from allocation.formats.tables.keywords import is_time, role
from allocation.messages import message

MOST_ROWS = 12
_DAY_OR_TIME = re.compile(
    r"\d:\d\d|\d ?([ap]m|h|uhr)\b|^\d\d?$|^(mon|tue|wed|thu|fri|sat|sun)\w* \d", re.I
)


def with_joined_headings(rows: list[Row], context: Context) -> list[Row]:
    """The rows with a stack of headings joined in its last row, if that row alone is not enough."""
    if not (stack := _stack(rows, context)):
        return rows
    width = max(len(row.trimmed()) for row in stack)
    above, joined = [""] * len(stack), []
    for j in range(width):
        own = [tidy(row.cell(j)) for row in stack]
        # A merged cell has its text in the first column only, and ends where one above it ends.
        start = next((level for level, text in enumerate(own) if text), len(own))
        parts = (
            own if start == len(own) or role(own[-1]) == "member" else above[:start] + own[start:]
        )
        above = parts if any(parts) else above
        joined.append(" ".join(dict.fromkeys(filter(None, parts))))
    numbers = [row.number for row in stack]
    context.note(message("The headings in rows %(rows)s were joined.", rows=listing(numbers)))
    context.roles |= dict.fromkeys(numbers, "headings")
    context.settle(header_row=numbers[-1])
    return [
        Row(row.number, joined) if row is stack[-1] else row
        for row in rows
        if row.number not in numbers[:-1]
    ]


def _stack(rows: list[Row], context: Context) -> list[Row]:
    top = [row for row in rows[:MOST_ROWS] if str(row.number) not in context.options.ignore]
    if not top or top[0].cells[0] == CORNER or "question" in context.facts:
        return []
    marks = Marks(context.options, context.words)
    first = min(next((j for j, c in enumerate(r.cells) if c.strip()), 0) for r in top)
    # Titles stand in the first column alone, and the stack has nothing there but perhaps "Name".
    rest = [row for row in top if len(row.trimmed()) > first + 1]
    stack = list(takewhile(lambda row: not row.cell(first).strip(), rest))
    stack += [row for row in rest[len(stack) :][:1] if role(row.cell(first)) == "member"]
    body = rest[len(stack) :]
    if len(stack) < 2 or not body or context.options.header_row not in (None, stack[-1].number):
        return []
    rated = {j for row in body for j, cell in enumerate(row.cells) if marks[cell].is_rating}
    last = [tidy(stack[-1].cell(j)) for j in sorted(rated - {first})]
    is_answers = any(last) and all(marks[cell].is_rating for cell in last if cell)
    is_days = all(map(_DAY_OR_TIME.search, last)) or any(map(is_time, stack[0].cells))
    is_unclear = "" in last or len(set(last)) < len(last)
    has_month = any(
        re.fullmatch(r"[^\W\d]{3,10}\.? 20\d\d", cell) for cell in stack[0].cells
    ) and all(re.search(r"\d", cell) for cell in last)
    return stack if last and (has_month or ((is_days or is_unclear) and not is_answers)) else []
