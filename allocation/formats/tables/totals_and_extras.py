"""Set aside the columns and rows that hold nobody's ratings, and say which they were."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from allocation.errors import InputError
from allocation.formats.common.names import key, listing, quote
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import (
    SAMPLE_ROWS,
    CellKind,
    Mark,
    given_marks,
    looks_like_rating,
    place,
)
from allocation.formats.tables.choices import ignore_column, ignore_row, keep_column, keep_row
from allocation.formats.tables.keywords import (
    is_about_items,
    mentions_figure,
    question_and_item,
    role,
)
from allocation.formats.tables.table import Column, Table
from allocation.messages import MadeUpName, counted, joined, message

MOST_CHOICES = 10
MOST_NAMED = 50
NEVER_SMALL = ("page", "year", "phone", "isbn", "runtime", "length", "amazon")


def is_kept(place: str, context: Context) -> bool:
    return place in map(str.upper, context.options.keep)


def without_summaries(table: Table, names: Column | None, context: Context) -> Table:
    """The table without rows such as "Total", whose label may stand left of the names."""
    first = table.columns[0]
    pairs = zip((names or first).cells, first.cells, strict=True)
    labels = [name.strip() or other.strip() for name, other in pairs]
    figures = {label for label in set(labels) if role(label) == "figure"}
    found = {
        position: joined(row, " (", quote(label), ")")
        for position, (row, label) in enumerate(zip(table.rows, labels, strict=True))
        if label in figures and not is_kept(str(row), context)
    }
    if not found:
        return table
    rows = [str(table.rows[position]) for position in found][:MOST_CHOICES]
    if table.is_own:
        context.note(
            counted(
                len(found),
                "Read as ratings, despite the name: row %(rows)s.",
                rows=listing(found.values()),
            ),
            *map(ignore_row, rows),
        )
        return table
    keep = list(map(keep_row, rows))
    if len(found) == len(table.rows):
        raise ChoiceNeeded(
            counted(
                len(found),
                "Row %(rows)s looks like nobody's ratings.",
                rows=listing(found.values()),
            ),
            *keep,
        )
    context.note(
        counted(
            len(found), "Left out as nobody's ratings: row %(rows)s.", rows=listing(found.values())
        ),
        *keep,
    )
    return table.only([position for position in range(len(labels)) if position not in found])


def rating_columns(table: Table, context: Context) -> list[Column]:
    """The columns of a grid that hold ratings, each under the name that it stands for."""
    names = context.options.names
    columns = [c for c in table.columns if c.letter != names and (c.heading or not c.is_empty)]
    if not columns:
        raise InputError(message("The table has names, but no column of ratings."))
    if table.is_own:
        if figures := [column for column in columns if column.role == "figure"]:
            context.note(
                counted(
                    len(figures),
                    "Read as ratings, despite the name: column %(columns)s.",
                    columns=listing(figures),
                ),
                *map(ignore_column, figures),
            )
        return [_headed(column, table, context) for column in columns]
    # Where questions are wanted, they stay in the names.
    asked = {} if "question" in context.facts else _asked(table, columns)
    unasked = set() if asked else _likely_ratings(columns, context)
    if "question" in context.facts and table.is_form:
        unasked = {column for column in columns if question_and_item(column.heading)} or unasked
    found = [c for c in columns if c in asked or c in unasked or is_kept(c.letter, context)]
    chosen = set(found)
    extras = [column for column in columns if column not in chosen]
    keep = [
        Choice("keep", c.letter, message("Read column %(column)s too", column=c))
        for c in extras
        if c.has_ratings
    ]
    del keep[MOST_NAMED:]
    if not found:
        fault = counted(
            len(extras),
            "No column holds ratings: column %(columns)s looks like something else.",
            columns=listing(extras),
        )
        texts = [c for c in extras if c.has_text and not c.is_times][:MOST_CHOICES]
        keep += [
            Choice("lists", c.letter, message("Column %(column)s names the chosen items", column=c))
            for c in texts
        ]
        raise ChoiceNeeded(fault, *keep) if keep else InputError(fault)
    if not asked:
        _check_namesakes(extras, found)
    context.roles |= {column.letter: "left out" for column in extras}
    if extras:
        # Far more are named than in other notes, since an item left out changes the result.
        context.note(
            counted(
                len(extras),
                "Left out as not ratings: column %(columns)s.",
                columns=listing(extras, MOST_NAMED),
            ),
            *keep,
        )
    if asked:
        _check_questions({column: asked[column] for column in found if column in asked}, context)
    return [
        replace(c, heading=asked[c][1], question=asked[c][0])
        if c in asked
        else _headed(c, table, context)
        for c in found
    ]


def _likely_ratings(columns: Sequence[Column], context: Context) -> set[Column]:
    """The columns that may hold ratings. Those with words count, so the user is asked of them."""
    likely = {column for column in columns if not _is_extra(column)}
    if context.options.layout == "items-in-rows":
        likely = {
            c for c in likely if not (mentions_figure(c.heading) or is_about_items(c.heading))
        }
        ranks = {c for c in columns if key(c.heading) in ("rank", "ranking") and c.has_ratings}
        likely = likely if any(column.has_ratings for column in likely) else ranks or likely
    if any(column.has_ratings and column.role != "rating" for column in likely):
        # Beside columns of named items, a column headed "Score" is their total.
        likely = {column for column in likely if column.role != "rating"}
    is_worded = any(given_marks(context.options).values()) or not any(c.has_ratings for c in likely)
    is_ticked = context.options.layout == "members-in-rows" and not any(
        CellKind.NUMBER in column.kinds for column in likely
    )
    for column in columns:
        if column.has_text and not column.role and not column.is_times:
            words = [cell for cell in column.spellings if column.marks[cell].kind is CellKind.TEXT]
            is_like = 2 * sum(map(looks_like_rating, words)) >= len(words)
            # Among yes and no, a word that keeps coming may be a third answer, in any language.
            is_like |= is_ticked and len(words) <= 2 and column.cells.count(words[0]) > 1
            if not is_about_items(column.heading) and (is_worded or is_like):
                likely.add(column)
    return likely


def _check_namesakes(extras: Sequence[Column], found: Sequence[Column]) -> None:
    """Ask about a column that is headed like "Time" or "Page", but holds only plain ratings."""
    used = set().union(*(column.spellings for column in found))
    top = max((_small(found[0].marks[cell]) for cell in used), default=0)
    for column in extras:
        is_unfit = column.role in ("time", "remark") or key(column.heading) in NEVER_SMALL
        if is_unfit and not column.has_text and not column.heading.startswith("Points - "):
            marks = [
                m for cell in column.cells[:SAMPLE_ROWS] if (m := column.marks[cell]).is_rating
            ]
            is_alike = 2 * len(marks) > min(len(column.cells), SAMPLE_ROWS) and all(
                0 <= _small(mark) <= max(top, 5) for mark in marks
            )
            if is_alike and not (top > 1 and all(m.kind is not CellKind.NUMBER for m in marks)):
                raise ChoiceNeeded(
                    message(
                        "Column %(column)s is headed as if it held no ratings, but looks like "
                        "them.",
                        column=column,
                    ),
                    keep_column(column),
                    ignore_column(column),
                )


def _small(mark: Mark) -> float:
    """A rating on a scale of at most 10, or else -1."""
    is_small = re.fullmatch(r"10|[0-9]([.,][0-9]+)?", mark.number)
    return float(mark.number.replace(",", ".")) if is_small else -1


def _is_extra(column: Column) -> bool:
    if column.role in ("identifier", "time", "remark", "figure"):
        return True
    if column.role in ("member", "item") and not column.has_ratings:
        return True
    if column.has_text and column.has_ratings and column.is_times:
        return True
    is_counter = not column.heading and column.index == 0
    return is_counter or (column.has_text and not column.has_ratings)


def _headed(column: Column, table: Table, context: Context) -> Column:
    if column.heading:
        return column
    if not (header := context.options.header_row) or is_kept(column.letter, context):
        return replace(column, heading=MadeUpName(f"Column {column.letter}"))
    row, cell = next((r, c) for r, c in zip(table.rows, column.cells, strict=True) if c.strip())
    raise ChoiceNeeded(
        message(
            "%(cell)s: the heading is missing, but row %(row)s has %(text)s below it.",
            cell=place(header, column.index),
            row=row,
            text=quote(cell),
        ),
        ignore_column(column, column.letter),
        Choice(
            "keep", column.letter, message("Read it as 'Column %(column)s'", column=column.letter)
        ),
    )


def _asked(table: Table, columns: Sequence[Column]) -> dict[Column, tuple[str, str]]:
    """The question and the item of each column in a form's grid. "Dune [1984]" is only a name."""
    parts = {column: found for column in columns if (found := question_and_item(column.heading))}
    counts = Counter(question for question, _ in parts.values())
    is_all = len(counts) == 1 and all(c in parts or _is_extra(c) for c in columns)
    is_form = bool(parts) and table.is_form
    grids = {
        question
        for question, count in counts.items()
        if (question.endswith(("?", ":")) and (is_form or count > 1))
        or (count > 1 and (is_form or is_all))
    }
    if not grids:
        return {}
    return {column: found for column, found in parts.items() if found[0] in grids}


def _check_questions(asked: dict[Column, tuple[str, str]], context: Context) -> None:
    grids: dict[str, list[str]] = {}
    for column, (question, _) in asked.items():
        grids.setdefault(question, []).append(column.letter)
    questions = listing(map(quote, grids))
    if len(grids) > 1 and len({key(item) for _, item in asked.values()}) < len(asked):
        choices = (
            Choice(
                "ignore",
                ",".join(c.letter for c, (other, _) in asked.items() if other != question),
                message("Read only %(question)s", question=quote(question)),
            )
            for question in list(grids)[:MOST_CHOICES]
        )
        raise ChoiceNeeded(
            message(
                "Several questions ask about the same items: %(questions)s.", questions=questions
            ),
            *choices,
        )
    context.note(
        message("The items were taken from the brackets after %(questions)s.", questions=questions)
    )
