"""Storing a file's ratings, all at once."""

from collections.abc import Iterable
from itertools import chain, islice

from django.db import connection

# Three parameters each, within the 999 that every SQLite takes.
ROWS_A_STATEMENT = 333


def store_ratings(rows: Iterable[tuple[int, int, int]]) -> None:
    """Each row is a member's id, a good's id and a number of steps.

    Building a model for each would keep SQLite's one write lock several times as long.
    """
    rest = iter(rows)
    with connection.cursor() as cursor:
        while batch := list(islice(rest, ROWS_A_STATEMENT)):
            cursor.execute(
                "INSERT INTO polls_valuation (member_id, good_id, value) VALUES "
                + ", ".join(["(%s, %s, %s)"] * len(batch)),
                list(chain.from_iterable(batch)),
            )
