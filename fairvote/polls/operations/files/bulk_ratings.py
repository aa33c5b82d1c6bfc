"""Storing a file's ratings in a hidden group, in short transactions."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from django.db import connection, transaction

from fairvote.polls.models import Group
from fairvote.polls.operations.hidden_groups import TILE, batches, giving_way, keep_alive, tiles

# Each row takes three parameters, and every version of SQLite allows 999 in a statement.
ROWS_A_STATEMENT = 333

Ratings = Sequence[int | None]
#: It is told how many more ratings have been stored.
Counter = Callable[[int], object]


def count_ratings(rows: Iterable[Ratings]) -> int:
    return sum(len(row) - row.count(None) for row in rows)


def store_ratings(
    group: Group, rows: dict[int, Ratings], goods: Sequence[int], count: Counter
) -> None:
    """Insert ratings with SQL, since models would take several times as long.

    `rows` holds, by each member's id, a number of steps or None for each of the ids in `goods`.
    """
    ratings = (
        (member, goods[column], steps)
        for members, columns in tiles(rows, range(len(goods)))
        for member in members
        for column in columns
        if (steps := rows[member][column]) is not None
    )
    for tile in batches(ratings, TILE * TILE):
        keep_alive(group)
        with giving_way(), transaction.atomic(), connection.cursor() as cursor:
            for batch in batches(tile, ROWS_A_STATEMENT):
                cursor.execute(
                    "INSERT INTO polls_valuation (member_id, good_id, value) VALUES "
                    + ", ".join(["(%s, %s, %s)"] * len(batch)),
                    list(chain.from_iterable(batch)),
                )
        count(len(tile))
