"""Closing a poll, computing its result, and reopening it."""

import logging
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from fairvote.polls.models import Poll, Result
from fairvote.polls.snapshot import has_preferences, solve_snapshot, take_snapshot

from .state import Refused, locked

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
    if leased:
        _compute(result)
    result.refresh_from_db(fields=["report", "leased_until"])
    return result


def reopen_poll(poll: Poll) -> None:
    """Take ratings again. A solve that is still running writes to a row that nobody is shown."""
    with locked(poll):
        poll.result = None
        poll.save(update_fields=["result"])


def _freeze(poll: Poll) -> Result:
    snapshot = take_snapshot(poll)
    if not has_preferences(snapshot):
        raise Refused(_("Nobody has rated anything above 0 yet, so there is nothing to pick from."))
    poll.result = result = Result.objects.create(poll=poll, snapshot=snapshot)
    poll.save(update_fields=["result"])
    return result


def _take_lease(result: Result) -> bool:
    now = timezone.now()
    until = now + timedelta(seconds=settings.SOLVE_TIME_LIMIT) + LEASE_MARGIN
    free = Result.objects.filter(pk=result.pk, report__isnull=True, leased_until__lte=now)
    return bool(free.update(leased_until=until))


def _compute(result: Result) -> None:
    # The first report to arrive stands, so a result never changes once somebody has seen it.
    unsolved = Result.objects.filter(pk=result.pk, report__isnull=True)
    try:
        report = solve_snapshot(result.snapshot, time_limit=settings.SOLVE_TIME_LIMIT)
    except Exception:
        logger.exception("Solving poll %d failed", result.poll_id)
        unsolved.update(leased_until=timezone.now())
    else:
        unsolved.update(report=report)
