"""Closing a poll, computing its result, and reopening it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from django.conf import settings
from django.db import OperationalError
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from allocation.report_types import Report
from fairvote.languages.wording import storable_gettext as _
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.kinds import KINDS
from fairvote.polls.limits import MAX_EARLIER_RESULTS
from fairvote.polls.models import Good, Group, Job, Poll, Result, Seat, Valuation
from fairvote.polls.models.locks import Refused, locked, reread, save_change
from fairvote.polls.seasons import record_round
from fairvote.polls.snapshot import (
    Snapshot,
    has_preferences,
    solve_snapshot,
    summarize,
    take_snapshot,
    with_standing,
)

from .dates import follow_result
from .hidden_groups import is_large
from .nominations import start_rating_if_due

READS_BEFORE_LOCK = 3


def close_poll(poll: Poll) -> Result:
    """Freeze a poll's ratings and solve them. Calling it again only retries a failed solve.

    The result is not ready if the solve is a long one, which a worker finishes.
    """
    with _locked_with_snapshot(poll) as snapshot:
        result = poll.result or _freeze(poll, snapshot)
    return _solve(result)


def settle(poll: Poll) -> None:
    """Give a poll that is past its deadline its result, if it has ratings to make one from.

    The deadline has already stopped every rating, so it makes no difference who calls this or when.
    """
    start_rating_if_due(poll)
    with suppress(Refused):
        if result := _freeze_if_overdue(poll):
            _solve(result)


@lifecycle.sharing_time()
def settle_group(group: Group) -> None:
    for poll in _overdue(group.polls.overdue()):
        settle(poll)


def fire_deadlines() -> None:
    """Close every overdue poll as `settle` does, but leave the solving to the workers.

    If one poll fails, the others still close, and then its error is raised.
    """
    failure = None
    for poll in _overdue(Poll.objects.overdue()):
        try:
            with suppress(Refused):
                _freeze_if_overdue(poll)
        except OperationalError:
            raise  # Every other poll would wait for the database too.
        except Exception as error:
            failure = error
    if failure:
        raise failure


def recompute_result(poll: Poll) -> Result:
    """Solve a closed poll again from the ratings of its result, which stays in the history."""
    settle(poll)
    with locked(poll):
        if poll.result is None:
            raise Refused(_("This poll has no result to compute again."))
        result = poll.result if poll.result.summary is None else refreeze(poll, poll.result)
    return _solve(result)


def reopen_poll(poll: Poll) -> None:
    """Let a poll take ratings again, also from members who joined since. Drop a passed deadline.

    The result stays in the history, unless it was still being solved.
    """
    settle(poll)
    with locked(poll):
        _check_not_final(poll)
        check_room(poll, members=poll.group.members.count())
        _check_history(poll)
        _point(poll, None)
        if poll.is_past_deadline:
            poll.deadline = None
        Seat.objects.bulk_create(
            Seat(poll=poll, member=member, since=poll.revision)
            for member in poll.group.members.exclude(seats__poll=poll)
        )
        save_change(poll, "deadline")


def check_room(poll: Poll, *, members: int) -> None:
    """Refuse to seat more members than the poll's items can be shared out among."""
    if (kind := KINDS[poll.kind]).has_owners:
        for problem in kind.size_problems(poll.goods.on_ballot().count(), members):
            raise Refused(problem)


def refreeze(poll: Poll, result: Result) -> Result:
    """Give a locked poll a new, unsolved result from the ratings of `result` and today's rule."""
    _check_not_final(poll)
    if result.ratings_deleted:
        message = _(
            "Ratings were deleted after these picks were made, so the picks stand. "
            "To pick again, reopen the poll."
        )
        raise Refused(message)
    _check_history(poll)
    snapshot: Snapshot = result.snapshot.copy()
    if snapshot["rule"] != poll.rule:
        snapshot["rule"] = poll.rule
        snapshot = with_standing(snapshot, poll)
    return _store(poll, snapshot, closed_at=timezone.now())


def add_job(result: Result, kind: Job.Type = Job.Type.RESULT, *arguments: object) -> Job:
    return lifecycle.add(kind, f"result:{result.pk}", result.poll, *arguments, result=result)


def _check_not_final(poll: Poll) -> None:
    if poll.is_final:
        message = _(
            "This group's ballots are secret, so a result is final: a second one could give away "
            "ratings. Start the next round instead."
        )
        raise Refused(message)


def _check_history(poll: Poll) -> None:
    """Refuse one earlier result too many: an export with more could not be imported."""
    if poll.results.filter(summary__isnull=False).count() > MAX_EARLIER_RESULTS:
        message = _("A poll keeps at most %(limit)d earlier results. Start the next round instead.")
        raise Refused(message % {"limit": MAX_EARLIER_RESULTS})


def _overdue(polls: QuerySet[Poll]) -> QuerySet[Poll]:
    liked = Valuation.objects.filter(good__poll=OuterRef("pk"), value__gt=0)
    on_ballot = liked.exclude(good__status=Good.Status.WITHDRAWN)
    unconfirmed = Seat.objects.unconfirmed().filter(
        poll=OuterRef(OuterRef("pk")), member=OuterRef("member")
    )
    return polls.filter(Exists(on_ballot.exclude(Exists(unconfirmed))), is_nominating=False)


def _freeze_if_overdue(poll: Poll) -> Result | None:
    if poll.result_id or not poll.is_past_deadline:
        return None
    with _locked_with_snapshot(poll) as snapshot:
        return None if poll.result_id or not poll.is_past_deadline else _freeze(poll, snapshot)


@contextmanager
def _locked_with_snapshot(poll: Poll) -> Iterator[Snapshot | None]:
    """Lock a poll, and give its snapshot if the poll is large and could be read before the lock.

    That counts only if nothing has changed since. Otherwise the caller reads it under the lock.
    """
    for _try in range(READS_BEFORE_LOCK):
        if poll.result_id or not is_large(Poll.objects.filter(pk=poll.pk)) or not reread(poll):
            break
        revision, snapshot = poll.revision, take_snapshot(poll)
        with locked(poll):
            if poll.revision == revision:
                yield snapshot
                return
    with locked(poll):
        yield None


def _freeze(poll: Poll, snapshot: Snapshot | None) -> Result:
    if poll.is_nominating:
        raise Refused(_("The poll is still taking nominations. Start the rating first."))
    now = timezone.now()
    return _store(poll, snapshot or take_snapshot(poll), closed_at=min(now, poll.deadline or now))


def _store(poll: Poll, snapshot: Snapshot, *, closed_at: datetime) -> Result:
    if not has_preferences(snapshot):
        raise Refused(_("Nobody has rated anything above 0 yet, so there is nothing to pick from."))
    result = Result.objects.create(poll=poll, snapshot=snapshot, created_at=closed_at)
    _point(poll, result)
    add_job(result)
    return result


def _point(poll: Poll, result: Result | None) -> None:
    """Make `result` the poll's current one, and cancel all work on the one that it replaces."""
    replaced = Result.objects.filter(pk=poll.result_id or 0, summary__isnull=True)
    poll.result, poll.changed_at = result, timezone.now()
    poll.save(update_fields=["result", "changed_at"])
    poll.jobs.filter(result=None).delete()
    replaced.only("pk").delete()


def _solve(result: Result) -> Result:
    own = Job.objects.filter(result=result, kind=Job.Type.RESULT)
    lifecycle.restart(own.filter(state=Job.State.FAILED))
    if job := own.first():
        lifecycle.attempt(job, RESULT)
    # Do not reload the snapshot, which may be large. The row is gone if the poll was reopened.
    with suppress(Result.DoesNotExist):
        result.refresh_from_db(fields=["report", "summary"])
    return result


def _calculate(job: Job, effort: Effort) -> tuple[Snapshot, Report] | None:
    if (result := Result.objects.filter(pk=job.result_id or 0).first()) is None:
        return None
    snapshot = result.snapshot
    return snapshot, solve_snapshot(snapshot, time_limit=settings.SOLVE_TIME_LIMIT, effort=effort)


def store_report(job: Job, solved: tuple[Snapshot, Report]) -> None:
    rows = Result.objects.filter(pk=job.result_id or 0)
    rows.update(report=solved[1], summary=summarize(*solved))
    current = Poll.objects.filter(result=job.result_id or 0).select_related("group")
    if job.kind == Job.Type.RESULT and (poll := current.first()):
        record_round(poll, *solved)
        follow_result(poll)


RESULT = lifecycle.Recipe(_calculate, store_report)
