"""A table with one rating a row: a member, an item and, unless each row is a tick, a rating."""

import re

import numpy as np

from allocation.arrays import Ints
from allocation.errors import InputError
from allocation.formats.common.names import key, listing, quote
from allocation.formats.common.numbers import FINE, UNRATED, in_steps
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.repeats import FIRST, KEPT, LAST, WHICH
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import place
from allocation.formats.tables.choices import ignore_row
from allocation.formats.tables.keywords import speaks_of_ranks
from allocation.formats.tables.ranks_or_ratings import as_ratings
from allocation.formats.tables.table import Column, Table
from allocation.formats.tables.totals_and_extras import is_kept, without_summaries
from allocation.formats.tables.values import fine_values
from allocation.messages import counted, gettext_noop, joined, message, number
from allocation.ratings import Ratings

_MISSING = {
    "member": gettext_noop("%(cell)s: the member's name is missing."),
    "item": gettext_noop("%(cell)s: the item's name is missing."),
}
_SAME = {
    "member": gettext_noop("Read as the same member: %(names)s."),
    "item": gettext_noop("Read as the same item: %(names)s."),
}
_ALIKE = {
    "member": gettext_noop("Read as different members, although alike: %(names)s."),
    "item": gettext_noop("Read as different items, although alike: %(names)s."),
}


def holds_ranks(column: Column) -> bool:
    return speaks_of_ranks(column.heading) and column.has_ratings and not column.is_mostly_text


def pair_columns(table: Table, context: Context) -> tuple[Column, Column, Column | None] | None:
    """The columns of members, items and ratings, if the table can be read this way."""
    table = table.sample()
    left = [
        column
        for column in table.columns
        if is_kept(column.letter, context)
        or column.letter == context.options.names
        or column.role in ("member", "item", "rating")
        or holds_ranks(column)
        or not (column.role or column.is_times or column.is_empty)
    ]
    roles = {}
    if named := table.column(context.options.names):
        roles["member"] = named
        left.remove(named)
    for role in "member", "item", "rating":
        # Of "Book id" and "Book title", the one with text makes the better names.
        fitting = sorted((c for c in left if c.role == role), key=lambda c: not c.has_text)
        if role == "rating" and len(fitting) > 1:
            return None
        if fitting:
            roles.setdefault(role, fitting[0])
            left = [column for column in left if column.role != role]
    if len(roles) == 3:
        return roles["member"], roles["item"], roles["rating"]
    if "rating" not in roles and (ranks := next(filter(holds_ranks, left), None)):
        roles["rating"] = ranks
        left.remove(ranks)
        if len(roles) == 3:
            return roles["member"], roles["item"], ranks
    if "rating" not in roles and (numeric := [column for column in left if column.has_ratings]):
        roles["rating"] = min(reversed(numeric), key=lambda column: column.has_text)
        left.remove(roles["rating"])
    for role in "member", "item":
        if role not in roles and left:
            roles[role] = left.pop(0)
    if "member" not in roles or "item" not in roles or any(c.has_ratings for c in left):
        return None
    if "rating" not in roles and left:
        return None
    return roles["member"], roles["item"], roles.get("rating")


def read_pairs(table: Table, context: Context) -> tuple[Ratings, list[list[int]]]:
    """The ratings, and each item's rows."""
    if not (found := pair_columns(table, context)):
        raise InputError(
            message(
                "One rating a row needs a column each for the member, the item and the rating. "
                "Head them Member, Item and Rating, or ignore the other columns."
            )
        )
    used = [column.letter for column in found if column]
    # Spellings of one name are merged later, but a table far over the limits need not wait.
    context.limits.check_table(*(len(column.spellings) // 2 for column in table.pick(used[:2])))
    table = without_summaries(table, table.column(used[0]), context)
    member, item, *rating = table.pick(used)
    context.settle(names=member.letter)
    context.note(
        message(
            "Each row was read as one rating: the member in column %(member)s, the item in "
            "%(item)s and the rating in %(rating)s.",
            member=member,
            item=item,
            rating=rating[0],
        )
        if rating
        else message(
            "Each row was read as one rating: the member in column %(member)s, the item in "
            "%(item)s and a rating of 1.",
            member=member,
            item=item,
        ),
        Choice(
            "names", item.letter, message("Column %(column)s holds the members", column=item.letter)
        ),
    )
    if unused := [column for column in table.columns if column.letter not in used]:
        context.note(counted(len(unused), "Left out: column %(columns)s.", columns=listing(unused)))
    context.roles |= {column.letter: "left out" for column in table.columns}
    context.roles |= dict(zip(used, ("names", "items", "ratings"), strict=False))
    context.roles |= dict.fromkeys(table.rows, "ratings")
    members, rows = _numbered(table, member, "member", context)
    items, columns = _numbered(table, item, "item", context)
    context.limits.check_table(len(members), len(items))
    values = fine_values(table, rating, context)[:, 0] if rating else np.full(len(rows), FINE)
    cells = rows * len(items) + columns
    kept = _once_each(cells, values, table, (members, items), context)
    fine: Ints = np.full((len(members), len(items)), UNRATED, np.int64)
    fine.flat[cells[kept]] = values[kept]
    places: list[list[int]] = [[] for _ in items]
    for row, column in zip(table.rows, columns.tolist(), strict=True):
        places[column].append(row)
    fine = as_ratings(fine, rating, table, context) if rating else fine
    return in_steps(members, items, fine), places


def _numbered(table: Table, column: Column, what: str, context: Context) -> tuple[list[str], Ints]:
    """The distinct names in order of appearance, and each row's number among them."""
    names = table.names(column)
    if "" in names:
        row = table.rows[names.index("")]
        raise ChoiceNeeded(message(_MISSING[what], cell=place(row, column.index)), ignore_row(row))
    firsts: dict[str, str] = {}
    same = {name: firsts.setdefault(key(name), name) for name in dict.fromkeys(names)}
    if merged := [
        message("%(text)s as %(meaning)s", text=quote(a), meaning=quote(b))
        for a, b in same.items()
        if a != b
    ]:
        context.note(message(_SAME[what], names=listing(merged)))
    bare: dict[str, str] = {}
    alike = ((name, bare.setdefault(re.sub(r"\W", "", k) or k, name)) for k, name in firsts.items())
    if apart := [
        message("%(name)s beside %(other)s", name=quote(a), other=quote(b))
        for a, b in alike
        if a != b
    ]:
        context.note(message(_ALIKE[what], names=listing(apart)))
    numbers = {name: at for at, name in enumerate(firsts.values())}
    return list(numbers), np.array([numbers[same[name]] for name in names], np.int64)


def _once_each(
    cells: Ints, values: Ints, table: Table, names: tuple[list[str], list[str]], context: Context
) -> Ints:
    """The positions of the rows that count, one for each cell."""
    _, firsts, groups = np.unique(cells, return_index=True, return_inverse=True)
    if len(firsts) == len(cells):
        return firsts
    earlier = firsts[groups]
    differing = values != values[earlier]
    again = int((differing if differing.any() else earlier != np.arange(len(cells))).argmax())
    member, item = divmod(int(cells[again]), len(names[1]))
    fact = message(
        "%(member)s rated %(item)s in rows %(first)s and %(second)s. Repeated ratings in all: "
        "%(total)s.",
        member=quote(names[0][member]),
        item=quote(names[1][item]),
        first=table.rows[earlier[again]],
        second=table.rows[again],
        total=number(len(cells) - len(firsts)),
    )
    choice = context.options.repeats
    if not differing.any():
        context.note(joined(fact, " ", message("They agree, and count once.")))
        return firsts
    if choice not in ("first", "last"):
        raise ChoiceNeeded(joined(fact, " ", WHICH), LAST, FIRST)
    context.note(joined(fact, " ", KEPT[choice]))
    if choice == "first":
        return firsts
    return len(cells) - 1 - np.unique(cells[::-1], return_index=True)[1]
