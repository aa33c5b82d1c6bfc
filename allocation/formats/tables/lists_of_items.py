"""Columns whose cells name items: a form's checkboxes, a dragged order, or "1st choice"."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from allocation.arrays import Ints
from allocation.errors import InputError
from allocation.formats.common.names import first_spellings, key, listing, quote, tidy
from allocation.formats.common.numbers import FINE, UNRATED, in_steps
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.ranks import borda_points
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import CellKind, rank_in
from allocation.formats.tables.choices import keep_column
from allocation.formats.tables.grid import named_rows
from allocation.formats.tables.keywords import is_about_items, question_and_item, speaks_of_ranks
from allocation.formats.tables.table import Column, Table
from allocation.messages import counted, message
from allocation.ratings import Ratings

IN_ORDER = Choice("scale", "ranks", message("The first is the favorite"))
TICKED = Choice("scale", "ratings", message("Each counts the same"))
MOST_CHOICES = 10
_COMMA = re.compile(r",(?![^(),]{0,80}(?:,[^(),]{0,80}){0,3}\))")


def list_columns(table: Table, context: Context) -> list[Column]:
    """The columns to read in this way. There are none if the ratings stand in other columns."""
    options = context.options
    if options.lists:
        if not (found := table.pick(list(dict.fromkeys(map(str.upper, options.lists))))):
            raise InputError(
                message(
                    "Column %(column)s is empty, and so names no items.", column=options.lists[0]
                )
            )
        return found
    if (
        table.is_own
        or context.facts
        or options.mark
        or options.layout not in (None, "members-in-rows")
    ):
        return []
    table = (whole := table).sample()
    taken = {place.upper() for place in (*options.keep, options.names or "")}
    free = [c for c in table.columns if c.role in (None, "item") and not c.is_times]
    texts = [c for c in free if c.is_mostly_text and c.letter not in taken]
    places = [c for c in texts if _place(c)]
    places = places if any(rank_in(key(c.heading), anywhere=True) for c in places) else []
    if (
        places
        and min(map(_place, places)) > 1
        and (others := [c for c in texts if c not in places])
    ):
        wanted = ",".join(column.letter for column in places)
        raise ChoiceNeeded(
            message(
                "Column %(column)s holds later choices. Which column holds the first?",
                column=places[0],
            ),
            *(
                Choice("lists", f"{c.letter},{wanted}", message("Column %(column)s", column=c))
                for c in others[:MOST_CHOICES]
            ),
            Choice("lists", wanted, message("None of them")),
        )
    lists = [places] if places else [[c] for c in texts if _holds_lists(c)]
    rated = [c for c in table.columns if c.has_ratings and not c.is_mostly_text]
    rated = [c for c in rated if c.role in (None, "rating", "item")]
    # A form's other questions, such as "How many guests?", are no items.
    items = [c for c in rated if c.letter in taken or not _is_question(c.heading)]
    if not lists or len(items) > 1 or any(c.role == "rating" or c.letter in taken for c in rated):
        return []
    choices = [
        Choice(
            "lists",
            ",".join(c.letter for c in each),
            counted(len(each), "Read the items in column %(columns)s", columns=listing(each)),
        )
        for each in lists[:MOST_CHOICES]
    ]
    if len(lists) > 1 or (items and len(places) < 2):
        choices += map(keep_column, items)
        raise ChoiceNeeded(
            message("Several columns could hold the answers. Which question counts?"), *choices
        )
    return whole.pick([column.letter for column in lists[0]])


def _place(column: Column) -> int:
    """The place in a member's order that a column's heading stands for, or else 0."""
    heading = key(column.heading)
    return rank_in(heading, anywhere=True) or int(
        bool(re.fullmatch(r"(your )?favou?rite\W?", heading))
    )


def _is_question(heading: str) -> bool:
    is_long = len(heading.split()) > 6 or "?" in heading or heading.endswith(":")
    is_long |= bool(
        re.match("(how (many|much|often|[a-z]+ (are|do))|(do|can|are|will) you) ", key(heading))
    )
    return is_long and not question_and_item(heading)


def _holds_lists(column: Column) -> bool:
    """Lists differ from free text in that their parts come again in other combinations."""
    cells = [cell for cell in column.spellings if cell.strip()]
    separator = _separator(cells)
    parts = [_split(cell, separator) for cell in cells]
    if is_about_items(column.heading) or max(map(len, parts)) < 2:
        return False
    counts = Counter(key(part) for each in parts for part in set(each))
    again = sum(count for count in counts.values() if count > 1)
    is_tight = separator == ";" and not any("; " in cell for cell in cells)
    return is_tight or 2 * again >= counts.total()


def _separator(cells: Sequence[str]) -> str:
    return next((each for each in ";\n|" if any(each in cell for cell in cells)), ",")


def _split(cell: str, separator: str) -> list[str]:
    parts = list(
        filter(None, map(tidy, _COMMA.split(cell) if separator == "," else cell.split(separator)))
    )
    if separator != "," or not cell.strip()[:1].isupper():
        return parts
    # In "Guns, Germs, and Steel", the last part cannot be a name of its own.
    names: list[list[str]] = []
    for part in parts:
        if names and re.match(r"(and|or|but|the|a|an|of|with|&) ", part):
            names[-1].append(part)
        else:
            names.append([part])
    return list(map(", ".join, names))


def read_lists(table: Table, columns: Sequence[Column], context: Context) -> Ratings:
    table, members = named_rows(table, context)
    columns = table.pick([column.letter for column in columns])
    context.settle(lists=tuple(column.letter for column in columns))
    context.roles |= {column.letter: "lists" for column in columns}
    context.roles |= dict.fromkeys(table.rows, "ratings")
    context.note(
        counted(
            len(columns),
            "The items were taken from the cells of column %(columns)s.",
            columns=listing(columns),
        )
    )
    used = {*context.options.lists, context.options.names}
    if unused := [c for c in table.columns if c.letter not in used and not c.is_empty]:
        context.note(
            counted(len(unused), "Left out: column %(columns)s.", columns=listing(unused, 50))
        )
    places = list(map(_place, columns))
    # Beside "2nd choice", a column with any other heading is the first.
    places = [place or 1 for place in places] if max(places) > 1 else places
    places = places if len(columns) > 1 or rank_in(key(columns[0].heading), anywhere=True) else [0]
    if all(places):
        columns = [
            column for _, column in sorted(zip(places, columns, strict=True), key=lambda p: p[0])
        ]
    named = [_items_in(column, context, is_single=all(places)) for column in columns]
    unified = first_spellings(key)
    # Someone who names one item twice has named it at the better place.
    ballots = [
        list(
            dict.fromkeys(unified(n) for c, cell in zip(named, cells, strict=True) for n in c[cell])
        )
        for cells in zip(*(column.cells for column in columns), strict=True)
    ]
    items = {name: j for j, name in enumerate(dict.fromkeys(n for each in ballots for n in each))}
    if not items:
        raise InputError(
            counted(len(columns), "Column %(columns)s names no items.", columns=listing(columns))
        )
    context.limits.check_table(len(members), len(items))
    is_ranked = _is_ranked(ballots, columns, context, has_places=all(places))
    fine: Ints = np.full((len(members), len(items)), UNRATED, np.int64)
    for row, ballot in zip(fine, ballots, strict=True):
        row[[items[name] for name in ballot]] = range(1, len(ballot) + 1) if is_ranked else FINE
    if is_ranked:
        context.settle(scale="ranks")
        fine = borda_points(fine, context, TICKED)
    else:
        context.note(message("Each item that a member named got 1."), IN_ORDER)
    return in_steps(members, list(items), fine)


def _items_in(column: Column, context: Context, *, is_single: bool) -> dict[str, list[str]]:
    """The names in each of a column's cells."""
    blank = (CellKind.EMPTY, CellKind.UNRATED)
    cells = [cell for cell in dict.fromkeys(column.cells) if column.marks[cell].kind not in blank]
    separator = _separator(cells)
    context.limits.check_sheet(0, sum(cell.count(separator) for cell in cells))
    named = {cell: [tidy(cell)] if is_single else _split(cell, separator) for cell in cells}
    if separator == "," and not is_single:
        for run in _names_with_commas(named, column, context):
            named = {cell: _joined(parts, run) for cell, parts in named.items()}
    return {cell: named.get(cell, []) for cell in column.spellings}


def _names_with_commas(
    named: dict[str, list[str]], column: Column, context: Context
) -> list[list[str]]:
    """The parts that make one name. Those that always come together may, so the user is asked."""
    stated = [_split(name, ",") for name in context.options.whole]
    decided = {key(part) for run in stated for part in run}
    ballots = [named.get(cell, []) for cell in column.cells]
    counts = Counter(part for parts in ballots for part in parts)
    pairs = Counter(pair for parts in ballots for pair in pairwise(parts))
    follows = {a: b for (a, b), count in pairs.items() if counts[a] == counts[b] == count > 1}
    later = set(follows.values())
    for start in (part for part in follows if part not in later):
        run = [start]
        while run[-1] in follows:
            run.append(follows[run[-1]])
        if decided.isdisjoint(map(key, run)):
            name = ", ".join(run)
            raise ChoiceNeeded(
                message(
                    "In column %(column)s, is %(text)s one item or several?",
                    column=column,
                    text=quote(name),
                ),
                Choice("whole", name, message("It is one item")),
                Choice("whole", start, message("They are separate items")),
            )
    return [run for run in stated if len(run) > 1]


def _joined(parts: list[str], run: list[str]) -> list[str]:
    for start in range(len(parts)):
        if [*map(key, parts[start : start + len(run)])] == [*map(key, run)]:
            return [*parts[:start], ", ".join(run), *parts[start + len(run) :]]
    return parts


def _is_ranked(
    ballots: list[list[str]], columns: Sequence[Column], context: Context, *, has_places: bool
) -> bool:
    if context.options.scale or has_places:
        return context.options.scale != "ratings"
    ballots = [ballot for ballot in ballots if ballot]
    is_complete = len(ballots) > 1 and len(set(map(frozenset, ballots))) == 1
    steps = {pair for ballot in ballots for pair in pairwise(ballot)}
    # Checkboxes come in the form's own order, so no two cells would disagree about it.
    is_shuffled = any(
        (b, a) in steps for each in ballots[:200] for a, b in combinations(each[:30], 2)
    )
    if is_shuffled and is_complete:
        return True
    if any(speaks_of_ranks(column.heading) for column in columns):
        is_doubtful = not (is_shuffled or is_complete or len(ballots) == 1)
        if not is_doubtful:
            return True
    else:
        is_doubtful = is_complete or (is_shuffled and len(set(map(len, ballots))) == 1)
    if is_doubtful and max(map(len, ballots)) > 1:
        question = counted(
            len(columns),
            "Are the items in column %(columns)s ranked, or only ticked?",
            columns=listing(columns),
        )
        raise ChoiceNeeded(question, IN_ORDER, TICKED)
    return False
