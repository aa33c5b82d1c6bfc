"""Storing a file's ratings, all at once."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice

from django.db import connection
from django.utils.translation import gettext as _

from fairvote.polls.limits import MAX_STORED_RATINGS

# Each row takes three parameters, and every version of SQLite allows 999 in a statement.
ROWS_A_STATEMENT = 333

_is_limited = ContextVar("is_limited", default=True)


@contextmanager
def any_size() -> Iterator[None]:
    """Lift the limit on a file's ratings, for an operator who can pick a quiet time to import."""
    before = _is_limited.set(False)
    try:
        yield
    finally:
        _is_limited.reset(before)


def count_ratings(rows: Iterable[Sequence[int | None]]) -> int:
    return sum(len(row) - row.count(None) for row in rows)


def size_problems(rows: Iterable[Sequence[int | None]]) -> Iterator[str]:
    if _is_limited.get() and (count := count_ratings(rows)) > MAX_STORED_RATINGS:
        message = _("The file has %(count)s ratings, and the limit for a new poll is %(limit)s.")
        yield message % {"count": f"{count:,}", "limit": f"{MAX_STORED_RATINGS:,}"}


def store_ratings(rows: Iterable[tuple[int, int, int]]) -> None:
    """Insert ratings with SQL. Each row is a member's id, a good's id and a number of steps.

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
