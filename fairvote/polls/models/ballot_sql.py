"""Raw SQL for saving ballots, which runs at every tap. It suits both SQLite and PostgreSQL.

The ORM takes several times as long to build each statement as the database takes to run it, and
most of that time would be spent holding the lock for which a whole group's taps wait.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, connection

from fairvote.polls.models import Good, Member, Poll

# Some builds of SQLite take at most 999 values in a statement.
ROWS_A_STATEMENT = 240

SEATED = """
    SELECT poll.id, poll.group_id, poll.max_rating, poll.unit, member.id, member.name
    FROM polls_member member
    JOIN polls_seat seat ON seat.member_id = member.id
    JOIN polls_poll poll ON poll.id = seat.poll_id
    WHERE member.token = %s AND poll.id = %s
"""
ITEMS = "SELECT id, name, status = %s FROM polls_good WHERE poll_id = %s ORDER BY id"
SEATS = """
    SELECT member_id, token, finished, carried_over, entered_by_organizer, cleared_at
    FROM polls_seat JOIN polls_member member ON member.id = member_id
    WHERE poll_id = %s AND member_id IN ({members})
"""
RATINGS = """
    SELECT member_id, good_id, value, rated_at FROM polls_valuation
    WHERE member_id IN ({members}) AND good_id IN (SELECT id FROM polls_good WHERE poll_id = %s)
"""
MARK = """
    UPDATE polls_seat
    SET finished = %s, carried_over = %s, entered_by_organizer = %s, cleared_at = %s
    WHERE poll_id = %s AND member_id = %s
"""
RATE = """
    INSERT INTO polls_valuation (member_id, good_id, value, rated_at) VALUES {rows}
    ON CONFLICT (member_id, good_id)
    DO UPDATE SET value = excluded.value, rated_at = excluded.rated_at
"""
CLEAR = "DELETE FROM polls_valuation WHERE member_id = %s AND good_id = %s"


class Item(NamedTuple):
    name: str
    is_withdrawn: bool


class Marks(NamedTuple):
    """The columns of a `Seat` that a save can change."""

    finished: bool
    carried_over: bool
    entered_by_organizer: bool
    cleared_at: int | None


class Rating(NamedTuple):
    steps: int
    rated_at: int | None


@dataclass(frozen=True)
class StoredBallot:
    token: str
    marks: Marks
    #: By the good's id, withdrawn or not.
    ratings: dict[int, Rating]


def seated(token: str, poll_id: int, *, from_memory: bool = False) -> tuple[Poll, Member] | None:
    """The poll and the member of this link, if they have a seat. Other fields are read on use.

    A poll's group and scale never change, but `from_memory` the link or the name may be stale.
    """
    try:
        row = (_remembered_seat if from_memory else _seat)(token, poll_id)
    except IndexError:
        return None
    poll = Poll.from_db(DEFAULT_DB_ALIAS, ["id", "group_id", "max_rating", "unit"], row[:4])
    return poll, Member.from_db(DEFAULT_DB_ALIAS, ["id", "name"], row[4:])


def _seat(token: str, poll_id: int) -> tuple[Any, ...]:
    return _rows(SEATED, [token, poll_id])[0]


_remembered_seat = lru_cache(maxsize=10_000)(_seat)


def read_items(poll: Poll) -> dict[int, Item]:
    """Every good of the poll, withdrawn or not."""
    rows = _rows(ITEMS, [Good.Status.WITHDRAWN.value, poll.pk])
    return {pk: Item(name, is_withdrawn) for pk, name, is_withdrawn in rows}


def read_ballots(poll: Poll, members: Collection[int]) -> dict[int, StoredBallot]:
    """The ballots of those members who have a seat, by their id."""
    blanks = ", ".join(["%s"] * len(members))
    seats = _rows(SEATS.format(members=blanks), [poll.pk, *members])
    ratings: dict[int, dict[int, Rating]] = {member: {} for member in members}
    for member, good, steps, at in _rows(RATINGS.format(members=blanks), [*members, poll.pk]):
        ratings[member][good] = Rating(steps, at)
    return {pk: StoredBallot(token, Marks(*marks), ratings[pk]) for pk, token, *marks in seats}


def write_ballots(
    poll: Poll, before: Mapping[int, StoredBallot], after: Mapping[int, StoredBallot]
) -> None:
    """Write only what differs."""
    marked, cleared, rated = [], [], []
    for member, new in after.items():
        old = before[member]
        if new.marks != old.marks:
            marked.append((*new.marks, poll.pk, member))
        cleared += [(member, good) for good in old.ratings.keys() - new.ratings.keys()]
        rated += [(member, good, *it) for good, it in new.ratings.items() - old.ratings.items()]
    with connection.cursor() as cursor:
        if marked:
            cursor.executemany(MARK, marked)
        if cleared:
            cursor.executemany(CLEAR, cleared)
        for start in range(0, len(rated), ROWS_A_STATEMENT):
            rows = rated[start : start + ROWS_A_STATEMENT]
            blanks = ", ".join(["(%s, %s, %s, %s)"] * len(rows))
            cursor.execute(RATE.format(rows=blanks), list(chain.from_iterable(rows)))


def _rows(sql: str, values: Sequence[int | str]) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return list(cursor.fetchall())
