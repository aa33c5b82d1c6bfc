"""Closing a poll, computing its result, and reopening it."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from fairvote.polls.models import Good, Group, Poll, Result, Seat, Valuation
from fairvote.polls.snapshot import (
    Snapshot,
    has_preferences,
    solve_snapshot,
    summarize,
    take_snapshot,
)

from .state import Refused, locked, save_change
from .terms import check_room

logger = logging.getLogger(__name__)

# Time for the work around the search itself: building the instance, the explanation and the write.
LEASE_MARGIN = timedelta(seconds=15)


def close_poll(poll: Poll) -> Result:
    """Freeze the ratings and solve them. Repeating it is harmless and retries an interrupted solve.

    The result is not ready if another request is still solving it, or if the solver failed.
    """
    with locked(poll):
        result = poll.result or _freeze(poll)
        leased = _take_lease(result)
    return _finish(result, leased=leased)


def settle(poll: Poll) -> None:
    """Give a poll that is past its deadline its result, if it has ratings to make one from.

    The deadline has already stopped every rating, so it makes no difference who calls this or when.
    """
    if poll.result_id or not poll.is_past_deadline:
        return
    with suppress(Refused):
        with locked(poll):
            if poll.result_id or not poll.is_past_deadline:
                return
            result = _freeze(poll)
            leased = _take_lease(result)
        _finish(result, leased=leased)


def settle_group(group: Group) -> None:
    liked = Valuation.objects.filter(good__poll=OuterRef("pk"), value__gt=0)
    counted = liked.exclude(good__status=Good.Status.WITHDRAWN)
    for poll in group.polls.overdue().filter(Exists(counted)):
        settle(poll)


def recompute_result(poll: Poll) -> Result:
    """Solve a closed poll again from the ratings of its result, which stays in the history."""
    settle(poll)
    with locked(poll):
        if poll.result is None:
            raise Refused(_("This poll has no result to compute again."))
        result = poll.result if poll.result.summary is None else refreeze(poll, poll.result)
        leased = _take_lease(result)
    return _finish(result, leased=leased)


def reopen_poll(poll: Poll) -> None:
    """Take ratings again, also from members who came since. A passed deadline is dropped.

    The result stays in the history. A solve that is still running writes to that row alone.
    """
    settle(poll)
    with locked(poll):
        check_room(poll, members=poll.group.members.count())
        poll.result = None
        if poll.is_past_deadline:
            poll.deadline = None
        Seat.objects.bulk_create(
            Seat(poll=poll, member=member, since=poll.revision)
            for member in poll.group.members.exclude(seats__poll=poll)
        )
        save_change(poll, "result", "deadline")


def refreeze(poll: Poll, result: Result) -> Result:
    """Give a locked poll a new, unsolved result from the ratings of `result` and today's rule."""
    snapshot: Snapshot = result.snapshot.copy()
    snapshot["rule"] = poll.rule
    return _store(poll, snapshot, closed_at=timezone.now())


def _freeze(poll: Poll) -> Result:
    now = timezone.now()
    return _store(poll, take_snapshot(poll), closed_at=min(now, poll.deadline or now))


def _store(poll: Poll, snapshot: Snapshot, *, closed_at: datetime) -> Result:
    if not has_preferences(snapshot):
        raise Refused(_("Nobody has rated anything above 0 yet, so there is nothing to pick from."))
    poll.result = result = Result.objects.create(poll=poll, snapshot=snapshot, created_at=closed_at)
    poll.save(update_fields=["result"])
    return result


def _take_lease(result: Result) -> bool:
    now = timezone.now()
    until = now + timedelta(seconds=settings.SOLVE_TIME_LIMIT) + LEASE_MARGIN
    free = Result.objects.filter(pk=result.pk, summary__isnull=True, leased_until__lte=now)
    return bool(free.update(leased_until=until))


def _finish(result: Result, *, leased: bool) -> Result:
    if leased:
        _compute(result)
    try:
        result.refresh_from_db()
    except Result.DoesNotExist:
        raise Refused(_("This poll has been deleted.")) from None
    return result


def _compute(result: Result) -> None:
    # The first report to arrive stands, so a result never changes once somebody has seen it.
    # One that was made from ratings which have been deleted meanwhile is dropped.
    unsolved = Result.objects.filter(pk=result.pk, summary__isnull=True, erasures=result.erasures)
    try:
        report = solve_snapshot(result.snapshot, time_limit=settings.SOLVE_TIME_LIMIT)
    except Exception:
        logger.exception("Solving poll %d failed", result.poll_id)
        unsolved.update(leased_until=timezone.now())
    else:
        unsolved.update(report=report, summary=summarize(result.snapshot, report))
