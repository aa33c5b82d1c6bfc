"""What a worker does, in the test's own process."""

from contextlib import suppress
from datetime import timedelta

from django.utils import timezone

from fairvote.polls.effort import Effort
from fairvote.polls.models import Job
from fairvote.polls.operations import jobs
from fairvote.polls.operations.recipes import RECIPES


def finish(job):
    jobs.perform(job, RECIPES[job.kind], Effort())


def work():
    """Until nothing waits. Returns the number of attempts."""
    attempts = 0
    while waiting := Job.objects.filter(state="waiting").first():
        job, attempts = jobs.take(waiting.pk), attempts + 1
        with suppress(MemoryError):  # What `broken_solver` raises.
            finish(job)
        jobs.fail(job)
    return attempts


def time_passes():
    """Every lease and every wait runs out, and then comes a sweep."""
    long_ago = timezone.now() - timedelta(minutes=2)
    Job.objects.update(due_at=long_ago, asked_at=long_ago)
    jobs.sweep()
