"""A calculation that is wanted, under way or kept. This row is the truth; the queue only wakes."""

from django.db import models
from django.utils import timezone

from fairvote.tokens import TOKEN_LENGTH


class Job(models.Model):
    class Type(models.IntegerChoices):
        """The higher, the sooner a worker takes it."""

        PROOF = 10  # Of a restored result that there was no time to prove again.
        SOLVE = 20  # Of ratings that belong to no poll.
        LIVE = 30
        WHY_NOT = 40
        RESULT = 50

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.PositiveSmallIntegerField(choices=Type)
    # Says what is calculated, so that everyone who wants it shares one job.
    key = models.CharField(max_length=100, unique=True)
    poll = models.ForeignKey("polls.Poll", models.CASCADE, null=True, related_name="jobs")
    result = models.OneToOneField("polls.Result", models.CASCADE, null=True, related_name="job")
    # A list in JSON, which is dropped when the job ends.
    arguments = models.BinaryField(default=bytes)
    # The group's id, or 0 for the jobs of no group. Workers run one job of a lane at a time.
    lane = models.BigIntegerField(db_index=True)
    lane_held = models.BigIntegerField(null=True, unique=True)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    # Only the attempt that knows this may write. Whatever outdates an attempt clears it.
    claim = models.CharField(max_length=TOKEN_LENGTH, blank=True)
    failures = models.PositiveSmallIntegerField(default=0)
    # A request tried it and ran out of time, so none tries again.
    is_slow = models.BooleanField(default=False)
    # Waiting: when a worker may be woken for it. Running: when its lease ends. Else: when it goes.
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    asked_at = models.DateTimeField(default=timezone.now)
    # A `fairvote.polls.jobs.time_budget.JobProgress`, or empty.
    progress = models.JSONField(default=dict)
    output = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"{self.Type(self.kind).label} {self.pk}"
