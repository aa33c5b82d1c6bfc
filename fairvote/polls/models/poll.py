"""A poll, its candidate goods ("items" on the pages) and members' valuations ("ratings")."""

import operator
import secrets
from functools import reduce

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from allocation.rules import DEFAULT_RULE
from fairvote.polls.limits import MAX_LINK_LENGTH, MAX_NAME_LENGTH, MAX_NOTE_LENGTH, MAX_RATING
from fairvote.polls.scales import DEFAULT_STYLE, TOP_RATINGS, BallotStyle
from fairvote.tokens import TOKEN_LENGTH, new_token

from .group import Group, Member


def new_seed() -> int:
    return secrets.randbits(31)


def _scale_fits_style() -> Q:
    fits = (
        Q(ballot_style=str(style), max_rating__range=(tops.least, tops.most))
        for style, tops in TOP_RATINGS.items()
    )
    return reduce(operator.or_, fits)


class Poll(models.Model):
    group = models.ForeignKey(Group, models.CASCADE, related_name="polls")
    title = models.CharField(_("title"), max_length=MAX_NAME_LENGTH)
    k = models.PositiveIntegerField(_("picks"))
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
    ratings_public = models.BooleanField(_("members see each other's ratings"), default=False)
    live_results = models.BooleanField(_("live results"), default=False)
    seed = models.PositiveIntegerField(_("tie-break seed"), default=new_seed)
    # Rises with every change, so that a live result can tell cheaply whether it is stale.
    revision = models.PositiveIntegerField(default=0, editable=False)
    join_token = models.CharField(
        max_length=TOKEN_LENGTH, unique=True, default=new_token, editable=False
    )
    is_example = models.BooleanField(_("example"), default=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    finished_by = models.ManyToManyField(Member, related_name="finished_polls", blank=True)
    # Set means closed. With no separate flag, a closed poll cannot lack its result.
    result = models.OneToOneField(
        "polls.Result", models.SET_NULL, null=True, blank=True, related_name="+"
    )

    class Meta:
        verbose_name = _("poll")
        verbose_name_plural = _("polls")
        constraints = [
            models.CheckConstraint(condition=Q(k__gte=1), name="poll_picks_something"),
            models.CheckConstraint(condition=_scale_fits_style(), name="poll_scale_fits_style"),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def is_open(self) -> bool:
        return self.result_id is None

    @property
    def share_url(self) -> str:
        return reverse("join", args=[self.join_token])

    @property
    def organizer_url(self) -> str:
        return reverse("organize", args=[self.group.organizer_token, self.pk])


class Good(models.Model):
    poll = models.ForeignKey(Poll, models.CASCADE, related_name="goods")
    name = models.CharField(_("name"), max_length=MAX_NAME_LENGTH)
    note = models.CharField(_("note"), max_length=MAX_NOTE_LENGTH, blank=True)
    link = models.CharField(_("link"), max_length=MAX_LINK_LENGTH, blank=True)

    class Meta:
        verbose_name = _("item")
        verbose_name_plural = _("items")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint("poll", Lower("name"), name="good_name_unique_in_poll"),
            models.CheckConstraint(condition=~Q(name=""), name="good_has_name"),
            models.CheckConstraint(
                condition=Q(link="")
                | Q(link__istartswith="http://")
                | Q(link__istartswith="https://"),
                name="good_links_to_the_web",
            ),
        ]

    def __str__(self) -> str:
        return self.name


class Valuation(models.Model):
    """One member's rating of one good. An unrated good has no row; a 0 was chosen."""

    member = models.ForeignKey(Member, models.CASCADE, related_name="valuations")
    good = models.ForeignKey(Good, models.CASCADE, related_name="valuations")
    value = models.PositiveSmallIntegerField(_("rating"))

    class Meta:
        verbose_name = _("rating")
        verbose_name_plural = _("ratings")
        constraints = [
            models.UniqueConstraint(fields=["member", "good"], name="one_valuation_each"),
            models.CheckConstraint(condition=Q(value__lte=MAX_RATING), name="valuation_in_range"),
        ]

    def __str__(self) -> str:
        return f"{self.member}: {self.good}"
