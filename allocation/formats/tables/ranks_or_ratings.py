"""Tell whether a table's numbers are ranks, where 1 is best, or ratings, where higher is better."""

from collections.abc import Sequence

import numpy as np

from allocation.arrays import Ints
from allocation.formats.common.names import quote
from allocation.formats.common.numbers import FINE
from allocation.formats.common.options import Choice, ChoiceNeeded, Scale
from allocation.formats.common.ranks import borda_points
from allocation.formats.common.types import Context
from allocation.formats.tables.keywords import speaks_of_ranks, speaks_of_ratings, stated_scale
from allocation.formats.tables.table import Column, Table
from allocation.messages import message

RANKS = Choice("scale", "ranks", message("They are ranks: 1 is best"))
RATINGS = Choice("scale", "ratings", message("They are ratings: higher is better"))
DECIDING_BALLOTS = 200
#: A shorter ballot, such as 1 and 2, is as likely to be ratings.
SHORTEST_TELLING = 3


def as_ratings(ballots: Ints, columns: Sequence[Column], table: Table, context: Context) -> Ints:
    """Members x items of fine values, turned into points if they are ranks."""
    scale = context.options.scale
    if not scale and not table.is_own:
        scale = _scale(ballots[:DECIDING_BALLOTS], columns, table, context)
    if scale != "ranks":
        return ballots
    context.settle(scale="ranks")
    return borda_points(ballots, context, RATINGS)


def _scale(ballots: Ints, columns: Sequence[Column], table: Table, context: Context) -> Scale:
    marks = [table.marks[cell] for cell in set().union(*(c.spellings for c in columns))]
    orders = [np.sort(ballot[ballot > 0]) for ballot in ballots]
    are_orders = all(map(_is_order, orders))
    if any(mark.is_rank for mark in marks):
        if are_orders or all(mark.is_rank for mark in marks if mark.is_rating):
            return "ranks"
        raise ChoiceNeeded(
            message("Some cells are ranks such as '1st', and some are not."), RANKS, RATINGS
        )
    labelled = {cell for c in columns for cell in c.spellings if table.marks[cell].is_assumed}
    names = table.column(context.options.names)
    # An item may be called "The Order of Time", so a word must be in every column's heading.
    texts = [table.title, names.heading if names else "", *{c.question for c in columns}]
    for speaks in speaks_of_ranks, speaks_of_ratings, stated_scale:
        is_shared = all(speaks(column.heading) for column in columns)
        if is_shared and (len(columns) > 1 or context.options.layout != "members-in-rows"):
            texts.append(columns[0].heading)
    stated = {stated_scale(text) for text in (*texts, *labelled)} - {None}
    if len(stated) > 1:
        raise ChoiceNeeded(
            message("The file says both that 1 is best and that it is not."), RANKS, RATINGS
        )
    if stated:
        return "ranks" if "ranks" in stated else "ratings"
    if ballots.max(initial=0) <= FINE or any(m.out_of for m in marks):
        return "ratings"
    if text := next(filter(speaks_of_ranks, texts), None):
        if are_orders and not speaks_of_ratings(text):
            return "ranks"
        raise ChoiceNeeded(
            message(
                "%(text)s speaks of ranks, but does not say which end is best. Are the numbers "
                "ranks or ratings?",
                text=quote(text),
            ),
            RANKS,
            RATINGS,
        )
    if not any(map(speaks_of_ratings, texts)) and _look_ranked(orders, (ballots == 0).any()):
        raise ChoiceNeeded(
            message(
                "People's numbers count up from 1, as in a ranking. Are they ranks or ratings?"
            ),
            RANKS,
            RATINGS,
        )
    return "ratings"


def _is_strict(order: Ints) -> bool:
    return bool((order == np.arange(1, len(order) + 1) * FINE).all())


def _is_order(order: Ints) -> bool:
    """Whether sorted numbers are ranks, with ties written in either way: 1, 1, 3 or 1, 1, 2.

    One rank may be missing, as when someone's item was struck out.
    """
    return bool((order <= np.arange(2, len(order) + 2) * FINE).all() and not (order % FINE).any())


def _look_ranked(orders: list[Ints], has_zeros: bool) -> bool:
    telling = [order for order in orders if len(order) >= SHORTEST_TELLING]
    strict = sum(map(_is_strict, telling))
    if has_zeros:  # Some tools write 0 for unranked, but so do people who rate from 0.
        return strict == len(telling) >= 3
    # Ratings of many items also use every number from 1, but with far more ties than ranks have.
    tied = sum(
        order[0] == FINE and _is_order(order) and 3 * len(set(order)) >= 2 * len(order)
        for order in telling
    )
    is_long = len(telling) == 1 == len(orders) and len(telling[0]) > 5
    return (strict >= 2 - is_long and strict >= 0.6 * len(telling)) or tied == len(telling) >= 3
