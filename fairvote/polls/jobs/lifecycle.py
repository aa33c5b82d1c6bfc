"""The life of a job: tried in the request that wants it, then left to a worker, and retried.

Every step is a conditional update, so any number of processes may take part.
"""

import json
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any, TypeVar

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from allocation.clock import Deadline, Stopped
from allocation.instances.quotas import quota_time_limit
from fairvote.polls.jobs import queue
from fairvote.polls.models import Group, Job, Poll
from fairvote.polls.models.locks import Refused, group_locked
from fairvote.tokens import new_token

from .time_budget import Effort, JobProgress, TooSlow

logger = logging.getLogger(__name__)

State = Job.State
Output = TypeVar("Output")

MAX_ATTEMPTS = 3
LEASE_SECONDS = 10
RETRY_SECONDS = 2
HEAD_START_SECONDS = 0.5
# A waiting job is queued again after this long, in case its message was lost.
RESEND_SECONDS = 15
KEEP_OUTPUT_SECONDS = 60 * 60
KEEP_FAILURE_SECONDS = 5 * 60

# At most two requests of a web process solve at once, so that other threads can save ratings.
_requests_solving = threading.BoundedSemaphore(2)
_shared_time: ContextVar[Deadline | None] = ContextVar("shared_time", default=None)


@dataclass(frozen=True)
class Recipe:
    #: Computes the answer, outside any transaction. It returns None if nobody wants it any more.
    calculate: Callable[[Job, Effort], Any]
    #: Stores the answer, under the group's lock. Without `store`, the job keeps it for a while.
    store: Callable[[Job, Any], None] | None = None
    #: The fraction of `QUICK_SECONDS` that a request may spend on the job.
    share: float = 1
    #: True if the job keeps its answer for a while even though it is stored.
    keeps: bool = False


def add(kind: Job.Type, key: str, poll: Poll | None, *arguments: object, **fields: Any) -> Job:
    """Get or create the job with this key. Lock the poll first; call `attempt` or `wake` after."""
    lane = poll.group_id if poll else 0
    new = {"kind": kind, "poll": poll, "lane": lane, "arguments": json.dumps(arguments).encode()}
    return Job.objects.get_or_create(key=key, defaults={**new, **fields})[0]


def arguments_of(job: Job) -> Any:
    """The job's arguments, or None if release 0.1.0 stored them: its pickles are never loaded."""
    stored = bytes(job.arguments)
    return json.loads(stored) if stored.startswith(b"[") else None


def restart(jobs: QuerySet[Job]) -> None:
    """Start these jobs afresh, and void any running attempt. An earlier output stays readable."""
    _release(jobs, failures=0, progress={}, asked_at=timezone.now(), due_at=timezone.now())


@contextmanager
def sharing_time() -> Iterator[None]:
    """Give a request about many polls one time limit. Jobs that come after it go to a worker."""
    earlier = _shared_time.set(_shared_time.get() or Deadline(settings.QUICK_SECONDS))
    try:
        yield
    finally:
        _shared_time.reset(earlier)


def quickly(work: Callable[[Effort], Output], share: float = 1) -> Output:
    """Do `work` in this request. Raises `TooSlow` if it takes too long or finds no free slot."""
    seconds = settings.QUICK_SECONDS * share
    if (shared := _shared_time.get()) and shared.passed:
        raise TooSlow({})
    if not _requests_solving.acquire(timeout=seconds / 2):
        raise TooSlow({})
    try:
        with quota_time_limit(seconds):
            return work(Effort(seconds))
    except Stopped:
        raise TooSlow({}) from None
    finally:
        _requests_solving.release()


def attempt(job: Job, recipe: Recipe) -> None:
    """Do a waiting job now if that is quick. Otherwise leave it to a worker."""
    if job.state != State.WAITING:
        return
    if not job.is_slow and (own := _claim(job.pk)):
        try:
            quickly(partial(perform, own, recipe), recipe.share)
        except TooSlow as slow:
            _release(_held(own), is_slow=True, progress=slow.progress, due_at=timezone.now())
        except Exception:
            logger.exception("%s failed", own)
            fail(own)
    wake(job.lane)


def take(job_id: int) -> Job | None:
    """Claim a job for a worker. None if it is taken already, or another job of its group runs."""
    try:
        with transaction.atomic():
            return _claim(job_id, lane_held=F("lane"))
    except IntegrityError:
        Job.objects.filter(pk=job_id, state=State.WAITING).update(due_at=timezone.now())
        return None


def perform(job: Job, recipe: Recipe, effort: Effort) -> None:
    """Calculate a claimed job, and store the answer unless the claim has been voided meanwhile."""
    output = recipe.calculate(job, effort)
    lock = group_locked(Group(pk=job.lane)) if job.poll_id else transaction.atomic()
    with suppress(Refused), lock:  # The group may have been deleted.
        if not renew(job):
            return
        if output is None or (recipe.store and not recipe.keeps):
            _held(job).delete()
        else:
            kept = {"output": output, "failures": 0, "due_at": _in(KEEP_OUTPUT_SECONDS)}
            _release(_held(job), state=State.DONE, arguments=b"", progress={}, **kept)
        if output is not None and recipe.store:
            recipe.store(job, output)


def renew(job: Job, progress: JobProgress | None = None) -> bool:
    """Extend the job's lease. Returns False if the attempt was finished, voided or reassigned."""
    news = {"progress": progress} if progress else {}
    return bool(_held(job).update(due_at=_in(LEASE_SECONDS), **news))


def give_back(job: Job) -> None:
    """Make a running job wait again without counting a failure, as when its worker is stopped."""
    _release(_held(job), due_at=timezone.now())


def fail(job: Job, **conditions: Any) -> None:
    held, failures = _held(job).filter(**conditions), job.failures + 1
    if failures < MAX_ATTEMPTS:
        _release(held, failures=failures, due_at=_in(RETRY_SECONDS))
    else:
        ended = {"arguments": b"", "progress": {}, "due_at": _in(KEEP_FAILURE_SECONDS)}
        _release(held, state=State.FAILED, failures=failures, **ended)


def wake(lane: int) -> None:
    """Queue a lane's most urgent job, unless one is running.

    A group thus has one place in the queue however much it asks for, and then goes to the back.
    """
    jobs = Job.objects.filter(lane=lane)
    waiting = jobs.filter(state=State.WAITING)
    first = waiting.order_by("-kind", "asked_at").values_list("pk", "kind").first()
    if first is None or Job.objects.filter(lane_held=lane).exists():
        return
    due = waiting.filter(pk=first[0], due_at__lte=timezone.now())
    if due.exists() and due.update(due_at=_in(RESEND_SECONDS)):
        transaction.on_commit(partial(queue.send, *first))


def sweep() -> None:
    """Retry the jobs of dead processes, queue waiting jobs, and delete those kept long enough."""
    now = timezone.now()
    due = Job.objects.filter(due_at__lte=now)
    for job in due.filter(state=State.RUNNING).only("kind", "claim", "failures"):
        logger.warning("%s was interrupted", job)
        fail(job, due_at__lte=now)
    # A job that has only just been asked for is left to the request that is about to try it.
    waiting = due.filter(state=State.WAITING, asked_at__lte=_in(-HEAD_START_SECONDS))
    for lane in waiting.values_list("lane", flat=True).distinct():
        wake(lane)
    # The failed job of a poll's result is kept, so that the poll's page can report the failure.
    old = due.filter(state__in=(State.DONE, State.FAILED)).exclude(kind=Job.Type.RESULT)
    if old.exists():
        old.delete()


def _claim(job_id: int, **more: Any) -> Job | None:
    claim = new_token()
    waiting = Job.objects.filter(pk=job_id, state=State.WAITING)
    if not waiting.update(state=State.RUNNING, claim=claim, due_at=_in(LEASE_SECONDS), **more):
        return None
    return Job.objects.filter(pk=job_id, claim=claim).defer("output").first()


def _held(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, state=State.RUNNING, claim=job.claim)


def _release(jobs: QuerySet[Job], **fields: Any) -> None:
    jobs.update(**{"state": State.WAITING, "claim": "", "lane_held": None, **fields})


def _in(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)
