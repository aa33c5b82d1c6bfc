"""The people: a group, its members, and the codes that bring them to a device or an account.

Members belong to a group and not to a poll, so that their links outlast any one poll.
"""

from django.conf import settings
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from fairvote.languages.wording import is_english
from fairvote.polls.limits import MAX_NAME_LENGTH
from fairvote.tokens import TOKEN_LENGTH, new_token


class VisibleGroups(models.Manager["Group"]):
    def get_queryset(self) -> models.QuerySet["Group"]:
        return super().get_queryset().filter(purge_at=None)


class Group(models.Model):
    name = models.CharField(_("name"), max_length=MAX_NAME_LENGTH)
    organizer_token = models.CharField(
        max_length=TOKEN_LENGTH, unique=True, default=new_token, editable=False
    )
    join_token = models.CharField(
        max_length=TOKEN_LENGTH, unique=True, default=new_token, editable=False
    )
    # It opens the calendar feed and nothing else.
    calendar_token = models.CharField(
        max_length=TOKEN_LENGTH, db_index=True, default=new_token, editable=False
    )
    by_invitation = models.BooleanField(_("invitation only"), default=False)
    # Set for good by the first poll with secret ballots. Every later poll has them too.
    secret_ballots = models.BooleanField(default=False, editable=False)
    # Whether a round counts the earlier ones of its season, under a rule that can.
    carry_over = models.BooleanField(_("rounds count the earlier ones"), default=True)
    season = models.PositiveIntegerField(default=1, editable=False)
    # When the organizer last started a fresh season.
    season_started_at = models.DateTimeField(null=True, editable=False)
    # The `Rhythm` on which rounds start by themselves, and for how many days each stays open.
    rhythm = models.JSONField(null=True, editable=False)
    round_days = models.PositiveSmallIntegerField(default=0, editable=False)
    # True until the rhythm has started a round. A rhythm stops after a round in which nobody rated,
    # but a new one starts its first round all the same.
    rhythm_is_new = models.BooleanField(default=False, editable=False)
    # Null if the group has no rhythm, or if it stopped because nobody came.
    next_round_at = models.DateTimeField(null=True, editable=False, db_index=True)
    organizers = models.ManyToManyField(
        settings.AUTH_USER_MODEL, related_name="organized_groups", blank=True
    )
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    # Set while the group is hidden, because it is half written or half deleted. After this time,
    # a worker deletes what is left of it.
    purge_at = models.DateTimeField(null=True, editable=False)

    objects = VisibleGroups()
    with_hidden = models.Manager["Group"]()

    class Meta:
        verbose_name = _("group")
        verbose_name_plural = _("groups")
        indexes = [
            models.Index(
                fields=["purge_at"], condition=models.Q(purge_at__isnull=False), name="group_hidden"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def share_url(self) -> str:
        return reverse("join", args=[self.join_token])

    @property
    def organizer_url(self) -> str:
        return reverse("group", args=[self.organizer_token])

    @property
    def calendar_url(self) -> str:
        """It names the reader's language, since a calendar app may not."""
        query = None if is_english() else {"lang": get_language()}
        return reverse("calendar", args=[self.calendar_token], query=query)


class Member(models.Model):
    group = models.ForeignKey(Group, models.CASCADE, related_name="members")
    name = models.CharField(_("name"), max_length=MAX_NAME_LENGTH)
    token = models.CharField(
        max_length=TOKEN_LENGTH, unique=True, default=new_token, editable=False
    )
    # With secret ballots, the only token that the organizer is shown. Accepting it renews `token`.
    invitation = models.CharField(
        max_length=TOKEN_LENGTH, blank=True, db_index=True, editable=False
    )
    # True until the invitation is accepted.
    is_invited = models.BooleanField(default=False, editable=False)
    # Null if the organizer added them, or if they joined before this was recorded.
    joined_at = models.DateTimeField(_("joined by link"), null=True, editable=False)

    class Meta:
        verbose_name = _("member")
        verbose_name_plural = _("members")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                "group",
                Lower("name"),
                name="member_name_unique_in_group",
                violation_error_message=_("The group already has a member of this name."),
            ),
            models.CheckConstraint(condition=~models.Q(name=""), name="member_has_name"),
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def named(cls, group: Group, name: str, **more: object) -> "Member":
        """An unsaved member whose link goes through the organizer's hands."""
        member = cls(group=group, name=name, **more)
        if group.secret_ballots:
            member.invite()
        return member

    @property
    def url(self) -> str:
        return reverse("personal", args=[self.token])

    def invite(self) -> None:
        """Turn the link into an invitation, without saving. Nobody knows the new `token`."""
        self.invitation, self.token, self.is_invited = self.token, new_token(), True


class DeviceCode(models.Model):
    """A short code that hands a link to a second device, once. Only its hash is kept."""

    digest = models.CharField(max_length=64, unique=True)
    group = models.ForeignKey(Group, models.CASCADE, related_name="+")
    # Null for the organizer.
    member = models.ForeignKey(Member, models.CASCADE, null=True, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.member or self.group)


class RecoveryCode(models.Model):
    """Stands in for an email address when a password is forgotten. Only its hash is kept."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return str(self.user)
