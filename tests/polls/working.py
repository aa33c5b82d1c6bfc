"""What a worker does, in the test's own process."""

from contextlib import suppress
from datetime import timedelta

from django.utils import timezone

from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.models import Job
from fairvote.polls.worker.handlers import RECIPES


def finish(job):
    lifecycle.perform(job, RECIPES[job.kind], Effort())


def work():
    """Until nothing waits. Returns the number of attempts."""
    attempts = 0
    while waiting := Job.objects.filter(state="waiting").first():
        job, attempts = lifecycle.take(waiting.pk), attempts + 1
        with suppress(MemoryError):  # What `broken_solver` raises.
            finish(job)
        lifecycle.fail(job)
    return attempts


def time_passes():
    """Every lease and every wait runs out, and then comes a sweep."""
    long_ago = timezone.now() - timedelta(minutes=2)
    Job.objects.update(due_at=long_ago, asked_at=long_ago)
    lifecycle.sweep()
