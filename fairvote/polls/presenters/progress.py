"""How far a calculation has got, as one reader may see it."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.utils import timezone

from fairvote.polls.jobs.lifecycle import MAX_ATTEMPTS
from fairvote.polls.kinds import KINDS, PICKS, Kind
from fairvote.polls.models import Job, Poll
from fairvote.polls.operations import job_for_result
from fairvote.polls.policy import Viewer, sees_search
from fairvote.polls.snapshot import labels

OVERDUE = timedelta(minutes=1)


@dataclass(frozen=True)
class Wait:
    #: The job's state: waiting, running or failed.
    state: str
    #: The number of the current attempt, from 1 to `attempts`.
    attempt: int
    #: How long the search has run. It ends at `time_limit` at the latest.
    seconds: float
    time_limit: float | None
    #: The best selection so far. It is not final, and nothing is claimed for it.
    selected: list[str] | None
    questions: list[str] | None
    #: The same selection, as labels for people to read.
    picks: list[str]
    #: True if the job has waited so long that perhaps no worker is running.
    is_overdue: bool
    attempts: int = MAX_ATTEMPTS

    @property
    def has_failed(self) -> bool:
        return self.state == Job.State.FAILED


def wait_for(job: Job, *, kind: Kind = PICKS, shows_picks: bool = True) -> Wait:
    shown, is_running = job.progress if shows_picks else {}, job.state == Job.State.RUNNING
    return Wait(
        state=job.state,
        attempt=min(job.failures + 1, MAX_ATTEMPTS),
        seconds=job.progress.get("seconds", 0) if is_running else 0,
        time_limit=job.progress.get("time_limit"),
        selected=shown.get("selected"),
        questions=shown.get("questions"),
        picks=labels(kind, shown.get("questions"), shown.get("selected", [])),
        is_overdue=_is_overdue(job),
    )


def _is_overdue(job: Job) -> bool:
    return job.state == Job.State.WAITING and job.asked_at + OVERDUE < timezone.now()


@dataclass(frozen=True)
class ImportWait:
    #: Waiting, reading, checking or storing.
    step: str
    done: int
    total: int
    is_overdue: bool


def wait_for_import(job: Job) -> ImportWait:
    known: dict[str, Any] = (
        {"step": "reading"} | job.progress if job.state == Job.State.RUNNING else {}
    )
    counts = known.get("done", 0), known.get("total", 0)
    return ImportWait(known.get("step", "waiting"), *counts, _is_overdue(job))


def wait_for_result(poll: Poll, viewer: Viewer) -> Wait | None:
    """The progress of the poll's result, if it has a job."""
    job, kind = job_for_result(poll), KINDS[poll.kind]
    return wait_for(job, kind=kind, shows_picks=sees_search(viewer, poll)) if job else None
