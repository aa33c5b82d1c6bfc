"""A stored result: the ratings as they stood at the close, and what was computed from them."""

from typing import Any, Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from allocation.formats.export.upgrade_report import upgrade_report

from .job import Job


class Result(models.Model):
    poll = models.ForeignKey("polls.Poll", models.CASCADE, related_name="results")
    created_at = models.DateTimeField(_("closed"), default=timezone.now, editable=False)
    # A `fairvote.polls.snapshot.Snapshot`. Only the deletion of someone's ratings changes it.
    snapshot = models.JSONField(_("input"))
    # An `allocation.report_types.Report` on the snapshot. Null until it is solved.
    report = models.JSONField(_("report"), null=True, blank=True)
    # A `fairvote.polls.snapshot.Summary`, so that a history need not load every rating. Once
    # all the ratings are deleted, only this summary is left.
    summary = models.JSONField(null=True, editable=False)
    # How often someone's ratings were deleted from the snapshot.
    erasures = models.PositiveIntegerField(default=0, editable=False)
    # Whether some of the ratings that the picks were made from have been deleted since.
    ratings_deleted = models.BooleanField(_("ratings deleted since"), default=False)

    class Meta:
        verbose_name = _("result")
        verbose_name_plural = _("results")

    def __str__(self) -> str:
        return f"{self.poll} ({self.created_at:%Y-%m-%d %H:%M %Z})"

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        """Upgrade a report that an earlier release stored, so that no reader meets an old one."""
        result = super().from_db(*args, **kwargs)
        if vars(result).get("report"):  # Reading a deferred field would load it.
            result.report = upgrade_report(result.report, lambda: result.snapshot)
        return result

    @property
    def is_ready(self) -> bool:
        return self.report is not None

    @property
    def has_failed(self) -> bool:
        """Whether the result is unsolved because every attempt to solve it failed."""
        failed = Job.objects.filter(result=self.pk, state=Job.State.FAILED)
        return self.summary is None and failed.exists()

    @property
    def has_only_picks(self) -> bool:
        """Whether it has no figures, and no job is working them out again."""
        coming = Job.objects.filter(result=self.pk).exclude(state=Job.State.FAILED)
        return self.summary is not None and not self.is_ready and not coming.exists()
