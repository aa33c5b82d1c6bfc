"""Raw SQL for saving a ballot, which runs at every tap. It suits both SQLite and PostgreSQL.

The ORM takes several times as long to build each statement as the database takes to run it, and
most of that time would be spent holding the lock for which a whole group's taps wait.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.db import connection

from fairvote.polls.models import Good, Member, Poll

SEATED = """
    SELECT poll.*, member.id AS member_id, member.name AS member_name
    FROM polls_member member
    JOIN polls_seat seat ON seat.member_id = member.id
    JOIN polls_poll poll ON poll.id = seat.poll_id
    WHERE member.token = %s AND poll.id = %s
"""
LINES = """
    SELECT good.id, good.name, good.status = %s, valuation.value
    FROM polls_good good
    LEFT JOIN polls_valuation valuation ON valuation.good_id = good.id AND valuation.member_id = %s
    WHERE good.poll_id = %s
    ORDER BY good.id
"""
MARK = """
    UPDATE polls_seat
    SET carried_over = FALSE,
        finished = COALESCE(%s, finished),
        entered_by_organizer = COALESCE(%s, entered_by_organizer)
    WHERE poll_id = %s AND member_id = %s
"""
RATE = """
    INSERT INTO polls_valuation (member_id, good_id, value) VALUES (%s, %s, %s)
    ON CONFLICT (member_id, good_id) DO UPDATE SET value = excluded.value
"""


class Line(NamedTuple):
    good_id: int
    name: str
    is_withdrawn: bool
    steps: int | None


def seated(token: str, poll_id: int) -> tuple[Poll, Member] | None:
    """The poll and the member of this link, if they have a seat in it."""
    found: Any
    for found in Poll.objects.raw(SEATED, [token, poll_id]):
        # Any other field of the member is read when it is used.
        known = {"id": found.member_id, "name": found.member_name}
        return found, Member.from_db(connection.alias, list(known), list(known.values()))
    return None


def ballot_lines(poll: Poll, member: Member) -> list[Line]:
    """Every good of the poll, withdrawn or not, with the member's rating if there is one."""
    with connection.cursor() as cursor:
        cursor.execute(LINES, [Good.Status.WITHDRAWN.value, member.pk, poll.pk])
        return list(map(Line._make, cursor.fetchall()))


def mark_seat(
    poll: Poll, member: Member, *, finished: bool | None, by_organizer: bool | None
) -> bool:
    """Update the member's seat, and return whether they have one. None leaves a flag as it is."""
    with connection.cursor() as cursor:
        cursor.execute(MARK, [finished, by_organizer, poll.pk, member.pk])
        return bool(cursor.rowcount)


def put_ratings(member: Member, steps: Mapping[int, int]) -> None:
    with connection.cursor() as cursor:
        cursor.executemany(RATE, [(member.pk, *rating) for rating in steps.items()])
