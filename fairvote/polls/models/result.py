"""A stored result: the ratings as they stood at the close, and what was computed from them."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Result(models.Model):
    poll = models.ForeignKey("polls.Poll", models.CASCADE, related_name="results")
    created_at = models.DateTimeField(_("closed"), auto_now_add=True)
    # A `fairvote.polls.snapshot.Snapshot`. Never changed once written.
    snapshot = models.JSONField(_("input"))
    # What `allocation.report.report` made of the snapshot. Null until it is solved.
    report = models.JSONField(_("report"), null=True, blank=True)
    # Whoever is solving holds a lease, so a process that dies blocks nobody for long.
    leased_until = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("result")
        verbose_name_plural = _("results")

    def __str__(self) -> str:
        return f"{self.poll} ({self.created_at:%Y-%m-%d %H:%M %Z})"

    @property
    def is_ready(self) -> bool:
        return self.report is not None

    @property
    def is_interrupted(self) -> bool:
        return not self.is_ready and self.leased_until <= timezone.now()
