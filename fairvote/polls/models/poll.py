"""A poll, its candidate goods ("items" on the pages) and members' valuations ("ratings")."""

import operator
import secrets
from collections.abc import Iterable
from functools import reduce
from typing import Any, TypeAlias

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from allocation.rules import DEFAULT_RULE
from fairvote.polls.item_draft import DETAILS, ItemEdit, answer_label
from fairvote.polls.item_draft import Status as ItemStatus
from fairvote.polls.kinds import KIND_CHOICES, KINDS, PICKS, Terms
from fairvote.polls.limits import (
    MAX_CURRENCY_LENGTH,
    MAX_LINK_LENGTH,
    MAX_NAME_LENGTH,
    MAX_NOTE_LENGTH,
    MAX_RATING,
    MAX_SUGGESTIONS,
    USUAL_NOMINATIONS,
)
from fairvote.polls.renames import is_correction
from fairvote.polls.scales import DEFAULT_STYLE, TOP_RATINGS, BallotStyle, figure

from .group import Group, Member

IN_THE_CALENDAR = frozenset({"title", "deadline", "rating_starts"})
SECRET_SHOWS_NOTHING = _("Secret ballots cannot go with public ratings or live results.")


def new_seed() -> int:
    return secrets.randbits(31)


def _scale_fits_style() -> Q:
    fits = (
        Q(ballot_style=str(style), max_rating__range=(tops.least, tops.most))
        for style, tops in TOP_RATINGS.items()
    )
    return reduce(operator.or_, fits)


def _terms_fit_kind() -> Q:
    fits = (
        Q(kind=name, k__isnull="k" not in kind.terms, budget__isnull="budget" not in kind.terms)
        for name, kind in KINDS.items()
    )
    return reduce(operator.or_, fits)


class PollQuerySet(models.QuerySet["Poll"]):
    def open(self) -> "PollQuerySet":
        return self.filter(result=None).exclude(deadline__lte=timezone.now())

    def overdue(self) -> "PollQuerySet":
        return self.filter(result=None, deadline__lte=timezone.now(), group__purge_at=None)


class Poll(models.Model):
    group = models.ForeignKey(Group, models.CASCADE, related_name="polls")
    title = models.CharField(_("title"), max_length=MAX_NAME_LENGTH)
    kind = models.CharField(_("kind"), max_length=10, choices=KIND_CHOICES, default=PICKS.name)
    k = models.PositiveIntegerField(_("picks"), null=True)
    budget = models.PositiveBigIntegerField(_("budget in cents"), null=True)
    currency = models.CharField(_("currency"), max_length=MAX_CURRENCY_LENGTH, blank=True)
    # A list of `fairvote.polls.kinds.QuotaEntry`.
    quotas = models.JSONField(_("limits"), default=list, blank=True)
    rule = models.CharField(_("rule"), max_length=40, default=DEFAULT_RULE)
    rule_changed_late = models.BooleanField(
        _("rule changed after ratings were seen"), default=False
    )
    ballot_style = models.CharField(
        _("ballot style"), max_length=10, choices=BallotStyle, default=DEFAULT_STYLE
    )
    max_rating = models.PositiveSmallIntegerField(
        _("top rating"), default=TOP_RATINGS[DEFAULT_STYLE].usual
    )
    # How many steps make one point: 2 for half stars. `max_rating` and ratings are stored in steps.
    unit = models.PositiveSmallIntegerField(default=1, editable=False)
    ratings_public = models.BooleanField(_("members see each other's ratings"), default=False)
    live_results = models.BooleanField(_("live results"), default=False)
    secret_ballots = models.BooleanField(_("secret ballots"), default=False)
    seed = models.PositiveIntegerField(_("tie-break seed"), default=new_seed)
    # Rises with every change, so that a live result can tell cheaply whether it is stale.
    revision = models.PositiveIntegerField(default=0, editable=False)
    allows_suggestions = models.BooleanField(_("members may suggest items"), default=False)
    # Whether the round began with nominations, and whether it is still taking them.
    nominations = models.BooleanField(_("begins with nominations"), default=False)
    is_nominating = models.BooleanField(default=False, editable=False)
    nomination_limit = models.PositiveSmallIntegerField(
        _("nominations for each member"),
        default=USUAL_NOMINATIONS,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_SUGGESTIONS)],
    )
    rating_starts = models.DateTimeField(_("nominations end"), null=True, blank=True)
    fixed_order = models.BooleanField(_("the same order on every ballot"), default=False)
    # The `fairvote.polls.rhythm.Rhythm` by which the picks get their dates.
    schedule = models.JSONField(null=True, editable=False)
    deadline = models.DateTimeField(_("deadline"), null=True, blank=True)
    # The zone in which the deadline was given, and in which every time is printed.
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC")
    previous = models.OneToOneField(
        "self", models.SET_NULL, null=True, blank=True, related_name="next_round"
    )
    is_example = models.BooleanField(_("example"), default=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    # The time of the last rating, change or close, by which `prune` tells that a poll is old.
    changed_at = models.DateTimeField(default=timezone.now, editable=False)
    # How often and when the poll's events in the calendar changed. Unlike `revision` and
    # `changed_at`, these do not tell the calendar's readers when somebody rates.
    calendar_sequence = models.PositiveIntegerField(default=0, editable=False)
    calendar_changed_at = models.DateTimeField(default=timezone.now, editable=False)
    # A poll is closed if it has a result or is past its deadline, and open otherwise.
    result = models.OneToOneField(
        "polls.Result", models.SET_NULL, null=True, blank=True, related_name="+"
    )

    objects = PollQuerySet.as_manager()

    class Meta:
        verbose_name = _("poll")
        verbose_name_plural = _("polls")
        # Workers look for passed deadlines every second.
        indexes = [
            models.Index(fields=["deadline"], condition=Q(result=None), name="poll_deadline"),
            models.Index(
                fields=["rating_starts"], condition=Q(is_nominating=True), name="poll_nominating"
            ),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(k__gte=1),
                name="poll_picks_something",
                violation_error_message=_("Pick at least one item."),
            ),
            models.CheckConstraint(condition=_scale_fits_style(), name="poll_scale_fits_style"),
            models.CheckConstraint(condition=_terms_fit_kind(), name="poll_terms_fit_kind"),
            models.CheckConstraint(
                condition=Q(secret_ballots=False) | Q(ratings_public=False, live_results=False),
                name="poll_keeps_its_secret",
                violation_error_message=SECRET_SHOWS_NOTHING,
            ),
        ]

    def __str__(self) -> str:
        return self.title

    def save(self, **options: Any) -> None:
        if named := IN_THE_CALENDAR.intersection(options.get("update_fields") or ()):
            stale = Poll.objects.filter(pk=self.pk).exclude(**{n: getattr(self, n) for n in named})
            stale.update(
                calendar_sequence=F("calendar_sequence") + 1, calendar_changed_at=timezone.now()
            )
        super().save(**options)

    @property
    def is_final(self) -> bool:
        """Whether the poll may never pick again, since two results would differ by someone.

        A poll from before the group had secret ballots would come to count the secret rounds.
        """
        if not (self.group.secret_ballots and self.result):
            return False
        return not (self.secret_ballots and self.result.has_failed)

    @property
    def is_open(self) -> bool:
        return self.result_id is None and not self.is_past_deadline

    @property
    def phase(self) -> str:
        return "closed" if not self.is_open else "nominating" if self.is_nominating else "rating"

    @property
    def nominations_are_over(self) -> bool:
        return self.rating_starts is not None and self.rating_starts <= timezone.now()

    @property
    def is_past_deadline(self) -> bool:
        return self.deadline is not None and self.deadline <= timezone.now()

    @property
    def top_rating(self) -> int | float:
        return figure(self.max_rating, self.unit)

    @property
    def rating_step(self) -> int | float:
        return figure(1, self.unit)

    @property
    def takes_pins(self) -> bool:
        return KINDS[self.kind].takes_pins

    @property
    def takes_dates(self) -> bool:
        return KINDS[self.kind].takes_dates

    @property
    def close_label(self) -> str:
        return str(KINDS[self.kind].close_label)

    @property
    def terms(self) -> Terms:
        return Terms(self.kind, self.k, self.budget, self.currency, self.quotas)

    @property
    def share_url(self) -> str:
        return self.group.share_url

    @property
    def organizer_url(self) -> str:
        return reverse("organize", args=[self.group.organizer_token, self.pk])


class SeatQuerySet(models.QuerySet["Seat"]):
    def unconfirmed(self) -> "SeatQuerySet":
        """Carried secret ratings count only once their member is back, or they could be reused."""
        return self.filter(carried_over=True, poll__secret_ballots=True)


class Seat(models.Model):
    """One member's place in one poll. Whoever joins a group is seated in its open polls only."""

    poll = models.ForeignKey(Poll, models.CASCADE, related_name="seats")
    member = models.ForeignKey(Member, models.CASCADE, related_name="seats")
    # The poll's revision when the member was seated. Goods that were added later are new to them.
    since = models.PositiveIntegerField(default=0)
    finished = models.BooleanField(default=False)
    # True if the member's ratings were copied from the round before, and not touched since.
    carried_over = models.BooleanField(default=False)
    entered_by_organizer = models.BooleanField(default=False)
    # When a rating was last removed. It stands in for `rated_at` where a good is unrated.
    cleared_at = models.BigIntegerField(null=True, editable=False)

    objects = SeatQuerySet.as_manager()

    class Meta:
        ordering = ["member_id"]
        constraints = [models.UniqueConstraint(fields=["poll", "member"], name="one_seat_each")]

    def __str__(self) -> str:
        return f"{self.member}: {self.poll}"


class GoodQuerySet(models.QuerySet["Good"]):
    def on_ballot(self) -> "GoodQuerySet":
        return self.exclude(status=Good.Status.WITHDRAWN)


class Good(models.Model):
    Status: TypeAlias = ItemStatus

    poll = models.ForeignKey(Poll, models.CASCADE, related_name="goods")
    name = models.CharField(_("name"), max_length=MAX_NAME_LENGTH)
    note = models.CharField(_("note"), max_length=MAX_NOTE_LENGTH, blank=True)
    link = models.CharField(_("link"), max_length=MAX_LINK_LENGTH, blank=True)
    # Only a budget uses `cost`, only a mix `categories`, and only decisions `question`.
    cost = models.PositiveBigIntegerField(_("cost in cents"), null=True, blank=True)
    categories = models.JSONField(_("categories"), default=list, blank=True)
    question = models.CharField(_("question"), max_length=MAX_NAME_LENGTH, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.RUNNING)
    # The poll's revision when the good was added or restored; 0 if it was there from the start.
    added_in = models.PositiveIntegerField(default=0, editable=False)
    # The labels that it has had while it had ratings, and the poll's revision at the last change.
    former_names = models.JSONField(default=list, editable=False)
    renamed_in = models.PositiveIntegerField(default=0, editable=False)
    suggested_by = models.ForeignKey(
        Member, models.SET_NULL, null=True, editable=False, related_name="suggestions"
    )

    objects = GoodQuerySet.as_manager()

    class Meta:
        verbose_name = _("item")
        verbose_name_plural = _("items")
        ordering = ["pk"]
        # This index finds the items that are new to a member without reading every item.
        indexes = [models.Index(fields=["poll", "added_in"], name="goods_by_arrival")]
        constraints = [
            models.UniqueConstraint(
                "poll",
                Lower("question"),
                Lower("name"),
                name="good_name_unique_in_poll",
                violation_error_message=_("The poll already has an item of this name."),
            ),
            models.CheckConstraint(condition=~Q(name=""), name="good_has_name"),
            models.CheckConstraint(
                condition=Q(link="")
                | Q(link__istartswith="http://")
                | Q(link__istartswith="https://"),
                name="good_links_to_the_web",
                violation_error_message=_("A link must start with http:// or https://."),
            ),
        ]

    def __str__(self) -> str:
        return answer_label(self.question, self.name)

    @property
    def renamed_from(self) -> list[str]:
        """The labels under which it was rated, without those that were only corrected."""
        return [name for name in self.former_names if not is_correction(name, str(self))]

    def as_edit(self) -> ItemEdit:
        return ItemEdit(**{name: getattr(self, name) for name in DETAILS}, status=self.status)


def by_question(goods: Iterable[Good]) -> list[Good]:
    """Group goods by question, so that an answer that was added later joins the others."""
    answers: dict[str, list[Good]] = {}
    for good in goods:
        answers.setdefault(good.question, []).append(good)
    return [good for each in answers.values() for good in each]


class Valuation(models.Model):
    """One member's rating of one good. An unrated good has no row; a 0 was chosen."""

    member = models.ForeignKey(Member, models.CASCADE, related_name="valuations", db_index=False)
    good = models.ForeignKey(Good, models.CASCADE, related_name="valuations", db_index=False)
    value = models.PositiveSmallIntegerField(_("rating"))
    # Milliseconds since 1970, by which an older tap that arrives late is passed over.
    rated_at = models.BigIntegerField(null=True, editable=False)

    class Meta:
        verbose_name = _("rating")
        verbose_name_plural = _("ratings")
        # A poll's ratings are read from this index alone, and a member's through the unique one.
        indexes = [models.Index(fields=["good", "member", "value"], name="valuations_by_good")]
        constraints = [
            models.UniqueConstraint(fields=["member", "good"], name="one_valuation_each"),
            models.CheckConstraint(condition=Q(value__lte=MAX_RATING), name="valuation_in_range"),
        ]

    def __str__(self) -> str:
        return f"{self.member}: {self.good}"
