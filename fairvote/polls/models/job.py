"""A job: a calculation that is waiting, running or kept. The queue holds only its id."""

from django.db import models
from django.utils import timezone

from fairvote.tokens import TOKEN_LENGTH


class Job(models.Model):
    class Type(models.IntegerChoices):
        """A worker takes jobs with higher numbers first."""

        PROOF = 10  # Proves a restored result that there was no time to prove in the request.
        SOLVE = 20  # Solves ratings that belong to no poll.
        IMPORT = 22  # Makes a poll of a large file.
        IDEAL = 25  # Finds what one member would pick alone.
        LIVE = 30
        WHY_NOT = 40
        FIGURES = 45  # Works out a result's figures again, after ratings were deleted from it.
        RESULT = 50
        MAIL = 60  # Sends the messages that are due.

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.PositiveSmallIntegerField(choices=Type)
    # The key names what is calculated, so that everyone who wants it shares one job.
    key = models.CharField(max_length=100, unique=True)
    poll = models.ForeignKey("polls.Poll", models.CASCADE, null=True, related_name="jobs")
    result = models.OneToOneField("polls.Result", models.CASCADE, null=True, related_name="job")
    # A list in JSON, which is dropped when the job ends.
    arguments = models.BinaryField(default=bytes)
    # The group's id, 0 for solves, -1 for imports and -2 for mail. A lane runs one job at a time.
    lane = models.BigIntegerField(db_index=True)
    # The lane again, while a worker runs the job. Being unique, it keeps a second worker out.
    lane_held = models.BigIntegerField(null=True, unique=True)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    # A token of the running attempt, which alone may write. Clearing the token voids the attempt.
    claim = models.CharField(max_length=TOKEN_LENGTH, blank=True)
    failures = models.PositiveSmallIntegerField(default=0)
    # True once a request has run out of time on the job, so that no other request tries it.
    is_slow = models.BooleanField(default=False)
    # When a waiting job may be queued, a running job's lease ends, or an ended job is deleted.
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    asked_at = models.DateTimeField(default=timezone.now)
    # A `fairvote.polls.jobs.time_budget.JobProgress`, or empty.
    progress = models.JSONField(default=dict)
    output = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"{self.Type(self.kind).label} {self.pk}"
