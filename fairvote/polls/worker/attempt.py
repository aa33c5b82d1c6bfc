"""One attempt at a job, in a process of its own.

That process can be stopped even inside native code, gives its memory back, yields the processor to
the web server, and takes no other job with it if it crashes.
"""

import logging
import os
import sys
import threading
import time
from multiprocessing.connection import wait
from typing import Any

from django.conf import settings
from django.db import Error, connection

from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort, JobProgress
from fairvote.polls.models import Job

from . import child_process
from .handlers import RECIPES

logger = logging.getLogger(__name__)

BEAT_SECONDS = 1
# Beyond the time limit, for reading, explaining and storing the largest poll on a busy machine.
OVERRUN_SECONDS = 300
NICENESS = 10


def run(job: Job, stopping: threading.Event) -> None:
    """See a claimed job through. It ends up done, voided, given back or counted as failed."""
    news, teller = child_process.CONTEXT.Pipe(duplex=False)
    with news:
        with teller:
            process = child_process.start(calculate, job.pk, job.claim, teller)
        try:
            _watch(job, process, news, stopping)
        finally:
            process.kill()
            process.join()
    if not lifecycle.renew(job):
        return
    # systemd signals every process at once, and this one may be the last to notice.
    if stopping.wait(BEAT_SECONDS):
        lifecycle.give_back(job)
    else:
        logger.error("%s ended with status %s and no answer", job, process.exitcode)
        lifecycle.fail(job)


def calculate(job_id: int, claim: str, teller: Any) -> None:
    try:
        if job := Job.objects.filter(pk=job_id, claim=claim).first():
            # An import holds the write lock again and again, and must not be kept waiting with it.
            if hasattr(os, "nice") and job.kind != Job.Type.IMPORT:
                os.nice(NICENESS)
            lifecycle.perform(job, RECIPES[job.kind], Effort(watch=teller.send))
    except Exception:
        logger.exception("Job %d failed", job_id)  # Through the handler that hides secrets.
        sys.exit(1)


def _watch(job: Job, process: Any, news: Any, stopping: threading.Event) -> None:
    """Keep the lease and the progress fresh, until the process ends or has to."""
    allowed = settings.SOLVE_TIME_LIMIT + OVERRUN_SECONDS
    end = time.monotonic() + allowed
    progress: JobProgress = {}
    searching_since = next_beat = 0.0
    while not stopping.is_set() and (now := time.monotonic()) < end:
        if now >= next_beat:
            next_beat = now + BEAT_SECONDS
            if "time_limit" in progress:
                progress["seconds"] = round(min(now - searching_since, progress["time_limit"]), 1)
            if not _beat(job, progress):
                return
        if wait([news], timeout=0.1):
            try:
                progress = news.recv()
            except (EOFError, OSError):
                process.join(BEAT_SECONDS)
                return
            searching_since = searching_since or time.monotonic()
            if "step" in progress:  # An import may go on for as long as it gets further.
                end = time.monotonic() + allowed


def _beat(job: Job, progress: JobProgress) -> bool:
    try:
        return lifecycle.renew(job, progress)
    except Error as error:
        logger.warning("Cannot renew the lease of %s: %s", job, error)
        connection.close()
        return True  # The database may be back before the lease ends.
