"""The date of one pick, as the group's calendar shows it."""

from django.db import models
from django.utils import timezone

from fairvote.tokens import TOKEN_LENGTH, new_token


class PickDate(models.Model):
    poll = models.ForeignKey("polls.Poll", models.CASCADE, related_name="dates")
    good = models.OneToOneField("polls.Good", models.CASCADE, related_name="date")
    at = models.DateTimeField()
    is_done = models.BooleanField(default=False)
    # A calendar app knows an event by its `uid`, and takes the copy with the highest `sequence`.
    uid = models.CharField(max_length=TOKEN_LENGTH, default=new_token, editable=False)
    sequence = models.PositiveIntegerField(default=0, editable=False)
    changed_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["at", "pk"]

    def __str__(self) -> str:
        return str(self.good)
