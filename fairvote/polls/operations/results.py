"""Reading a poll's result, stored or live, and asking about it.

Nothing here changes a poll, except to store the result that a passed deadline has already decided.
What is solved here is kept in its job, where every process finds it, and can be solved again.
"""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from allocation.formats.export.upgrade_report import upgrade_report
from allocation.report_types import REPORT_VERSION, Report, WhyNotReport
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort, TooSlow
from fairvote.polls.models import Job, Poll
from fairvote.polls.models.locks import Refused, locked
from fairvote.polls.policy import has_live_result
from fairvote.polls.snapshot import (
    Snapshot,
    best_alone,
    has_preferences,
    solve_snapshot,
    solve_with_item,
    take_snapshot,
)

from .closing import settle

LIVE_SECONDS = 2
WHY_NOT_SECONDS = 5


@dataclass(frozen=True)
class Solved:
    snapshot: Snapshot
    report: Report
    #: A digest that changes whenever the poll or the ratings do, and reveals nothing about them.
    version: str
    #: True if the picks were made before someone's ratings were deleted.
    ratings_deleted: bool = False


def read_result(poll: Poll) -> Solved | None:
    """The result as it stands, or None while it is being worked out."""
    settle(poll)
    stored = poll.result
    if stored is None:
        if not poll.is_open:
            raise Refused(_("The deadline passed before anyone rated anything above 0."))
        if not has_live_result(poll):
            raise Refused(_("The result is hidden until the poll closes."))
        return _live_result(poll)
    if stored.has_failed:
        raise Refused(_("The calculation failed. Close the poll again to retry it."))
    if stored.has_only_picks:
        raise Refused(_("The ratings behind this result have all been deleted."))
    return _stored_result(poll)


def job_for_result(poll: Poll) -> Job | None:
    """The job that a reader of the poll's result is waiting for, if any."""
    if poll.result_id:
        wanted = poll.jobs.filter(
            kind__in=(Job.Type.RESULT, Job.Type.FIGURES), result=poll.result_id
        )
    elif has_live_result(poll):
        wanted = poll.jobs.filter(kind=Job.Type.LIVE)
    else:
        return None
    return wanted.exclude(state=Job.State.DONE).defer("output").first()


def forget_answers(poll: Poll) -> None:
    """Drop a locked poll's live result and why-not answers, which hold or reveal ratings."""
    poll.jobs.filter(result=None).delete()


def ask_why_not(poll: Poll, solved: Solved, name: str, question: str = "") -> WhyNotReport | None:
    """Solve again with a left-out item pinned. None while that is being worked out.

    The answer is kept in a job, so that everyone who asks the same question shares it. One that
    an earlier release kept has another key, and is worked out again.
    """
    key = f"why-not:{_digest(poll, solved.version, question, name, REPORT_VERSION)}"
    job = _current(key)
    if job is None:
        with locked(poll):
            job = lifecycle.add(Job.Type.WHY_NOT, key, poll, solved.version, name, question)
        lifecycle.attempt(job, WHY_NOT)
        job = _current(key)
    return job.output if job else None


def ask_best_alone(poll: Poll, solved: Solved, row: int, budget: int | None) -> list[str]:
    """What the member in this row would pick alone. Empty while a worker is looking for it."""
    key = f"ideal:{_digest(poll, solved.version, row, budget)}"
    if job := Job.objects.filter(key=key).first():
        return list(job.output or ())
    search = partial(best_alone, solved.snapshot, solved.snapshot["members"][row], budget)
    with suppress(TooSlow):
        return lifecycle.quickly(search, IDEAL.share)
    with suppress(Refused), locked(poll):
        lifecycle.add(Job.Type.IDEAL, key, poll, solved.version, row, budget)
    lifecycle.wake(poll.group_id)
    return []


def _current(key: str) -> Job | None:
    job = Job.objects.filter(key=key).first()
    if job and job.state == Job.State.FAILED:
        raise Refused(_("The calculation failed. Try again in a few minutes."))
    return job


def _stored_result(poll: Poll) -> Solved | None:
    stored = poll.result
    if stored is None or stored.report is None:
        return None
    version = _digest(poll, stored.pk, stored.erasures, stored.report["optimal"])
    return Solved(stored.snapshot, stored.report, version, stored.ratings_deleted)


def _live_result(poll: Poll) -> Solved | None:
    """The live result of an open poll. While a newer one is worked out, readers get the last."""
    key = _live_key(poll)
    job = _current(key)
    if job is None or (job.state == Job.State.DONE and job.output["revision"] < poll.revision):
        with locked(poll):
            lifecycle.restart(poll.jobs.filter(key=key, state=Job.State.DONE))
            job = lifecycle.add(Job.Type.LIVE, key, poll) if poll.is_open else None
        if job:
            lifecycle.attempt(job, LIVE)
            job = _current(key)
    if job and job.state == Job.State.DONE and not job.output["solved"]:
        raise Refused(_("Nobody has rated anything above 0 yet, so there is no result."))
    return _kept_result(job)


def _kept_result(job: Job | None) -> Solved | None:
    if not (kept := job and job.output and job.output["solved"]):
        return None
    return Solved(**kept | {"report": upgrade_report(kept["report"], lambda: kept["snapshot"])})


def _calculate_live(job: Job, effort: Effort) -> dict[str, Any] | None:
    if (poll := _poll_of(job)) is None:
        return None
    effort.take_on(poll.seats.count(), poll.goods.count())
    snapshot, solved = take_snapshot(poll), _kept_result(Job.objects.filter(pk=job.pk).first())
    if not has_preferences(snapshot):
        solved = None
    elif solved is None or solved.snapshot != snapshot:
        limit = min(settings.SOLVE_TIME_LIMIT, LIVE_SECONDS)
        report = solve_snapshot(snapshot, time_limit=limit, effort=effort)
        solved = Solved(snapshot, report, _digest(poll, snapshot, report["selected"]))
    return {"revision": poll.revision, "solved": solved and vars(solved)}


def _calculate_why_not(job: Job, effort: Effort) -> WhyNotReport | None:
    arguments, poll = lifecycle.arguments_of(job), _poll_of(job)
    if arguments is None or poll is None:
        return None
    version, name, question = arguments
    if (solved := _result_at(poll, version)) is None:
        return None
    limit = min(settings.SOLVE_TIME_LIMIT, WHY_NOT_SECONDS)
    snapshot, report = solved.snapshot, solved.report
    return solve_with_item(snapshot, report, name, question, time_limit=limit, effort=effort)


def _calculate_ideal(job: Job, effort: Effort) -> list[str] | None:
    (version, row, budget), poll = lifecycle.arguments_of(job), _poll_of(job)
    if poll is None or (solved := _result_at(poll, version)) is None:
        return None
    return best_alone(solved.snapshot, solved.snapshot["members"][row], budget, effort)


def _result_at(poll: Poll, version: str) -> Solved | None:
    solved = _stored_result(poll) or _kept_result(poll.jobs.filter(key=_live_key(poll)).first())
    return solved if solved and solved.version == version else None


def _poll_of(job: Job) -> Poll | None:
    return Poll.objects.select_related("group", "result").filter(pk=job.poll_id or 0).first()


def _live_key(poll: Poll) -> str:
    return f"live:{poll.pk}"


def _digest(poll: Poll, *parts: object) -> str:
    """Hash `parts` with the organizer's token, so that no member can test guesses against it."""
    text = json.dumps([poll.group.organizer_token, poll.pk, *parts])
    return hashlib.sha256(text.encode()).hexdigest()[:32]


# A live result is solved again and again while people rate, so a request spends less time on it.
LIVE = lifecycle.Recipe(_calculate_live, share=0.5)
WHY_NOT = lifecycle.Recipe(_calculate_why_not)
# A card asks for two such lists.
IDEAL = lifecycle.Recipe(_calculate_ideal, share=0.25)
