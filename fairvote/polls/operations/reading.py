"""Reading a poll's result, stored or live, and asking about it.

Nothing here writes a row, except to store the result that a passed deadline has already decided.
What is solved here is kept in Django's cache, and losing it costs only solving again.
"""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.utils.translation import gettext as _

from allocation.report import Report
from fairvote.polls.models import Poll
from fairvote.polls.snapshot import (
    Snapshot,
    has_preferences,
    solve_snapshot,
    solve_with_item,
    take_snapshot,
)

from .closing import settle
from .state import Refused

LIVE_SECONDS = 2
WHY_NOT_SECONDS = 5
KEEP_SECONDS = 60 * 60
# Ends the turn of a request that died while it was solving.
TURN_SECONDS = 60


@dataclass(frozen=True)
class Solved:
    snapshot: Snapshot
    report: Report
    #: Differs whenever the poll or the ratings do, and tells nothing about them.
    version: str
    #: The picks were made before someone's ratings were deleted.
    ratings_deleted: bool = False


def read_result(poll: Poll) -> Solved | None:
    """The result as it stands, or None while another request is working it out."""
    settle(poll)
    stored = poll.result
    if stored is None:
        if not poll.is_open:
            raise Refused(_("The deadline passed before anyone rated anything above 0."))
        if not poll.live_results:
            raise Refused(_("The result is hidden until the poll closes."))
        return _live_result(poll)
    if stored.is_interrupted:
        raise Refused(_("The calculation was interrupted. Close the poll again to retry it."))
    if stored.has_only_picks:
        raise Refused(_("The ratings behind this result have all been deleted."))
    if stored.report is None:
        return None
    version = _digest(poll, stored.pk, stored.erasures)
    return Solved(stored.snapshot, stored.report, version, stored.ratings_deleted)


def forget_live_result(poll: Poll) -> None:
    cache.delete(_live_key(poll))


def ask_why_not(solved: Solved, name: str, question: str = "") -> dict[str, Any]:
    """Solve again with a left-out item pinned. Everyone who asks gets the one answer."""
    asked = hashlib.sha256(json.dumps([question, name]).encode()).hexdigest()
    key = f"why-not:{solved.version}:{asked}"
    answer: dict[str, Any] | None = cache.get(key)
    if answer is None:
        limit = min(settings.SOLVE_TIME_LIMIT, WHY_NOT_SECONDS)
        answer = solve_with_item(solved.snapshot, solved.report, name, question, time_limit=limit)
        cache.set(key, answer, KEEP_SECONDS)
    return answer


def _live_result(poll: Poll) -> Solved | None:
    key = _live_key(poll)
    last: tuple[int, Solved | None] = cache.get(key, (-1, None))
    revision, solved = last
    # One request solves at a time. The rest get the last result, and leave the server's threads
    # free to save ratings.
    if revision >= poll.revision or not cache.add(f"{key}:turn", True, TURN_SECONDS):
        return solved
    try:
        snapshot = take_snapshot(poll)
        if not has_preferences(snapshot):
            cache.delete(key)
            raise Refused(_("Nobody has rated anything above 0 yet, so there is no result."))
        if solved is None or solved.snapshot != snapshot:
            limit = min(settings.SOLVE_TIME_LIMIT, LIVE_SECONDS)
            report = solve_snapshot(snapshot, time_limit=limit)
            solved = Solved(snapshot, report, _digest(poll, snapshot, report["selected"]))
        cache.set(key, (poll.revision, solved), KEEP_SECONDS)
    finally:
        cache.delete(f"{key}:turn")
    return solved


def _live_key(poll: Poll) -> str:
    return f"live:{_digest(poll)}"


def _digest(poll: Poll, *parts: object) -> str:
    """Salted with a token that no member has, so that nobody can try guesses against it."""
    text = json.dumps([poll.group.organizer_token, poll.pk, *parts])
    return hashlib.sha256(text.encode()).hexdigest()[:32]
