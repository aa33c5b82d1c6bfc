"""The addresses that people have given for mail, and the messages that are due to each."""

from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from fairvote.sqlite.write_ahead_log import empty_log_on_commit
from fairvote.tokens import TOKEN_LENGTH, new_token

from .group import Group, Member
from .poll import Poll

MAX_ADDRESS_LENGTH = 254


class SubscriptionQuerySet(models.QuerySet["Subscription"]):
    def current(self) -> "SubscriptionQuerySet":
        """Those whose link still works."""
        is_organizers = Q(member=None, link=F("group__organizer_token"))
        return self.filter(is_organizers | Q(link=F("member__token")))

    def forget(self) -> None:
        if self.delete()[0]:
            empty_log_on_commit()


class Subscription(models.Model):
    """An address that the holder of a link gave. Nothing but the envelope of a message shows it."""

    group = models.ForeignKey(Group, models.CASCADE, related_name="+")
    # Null for the organizer.
    member = models.ForeignKey(Member, models.CASCADE, null=True, related_name="+")
    # The token of the link with which it was given. A link that replaces it is never sent here.
    link = models.CharField(max_length=TOKEN_LENGTH, db_index=True)
    address = models.CharField(max_length=MAX_ADDRESS_LENGTH, db_index=True)
    language = models.CharField(max_length=20)
    confirm_token = models.CharField(max_length=TOKEN_LENGTH, unique=True, default=new_token)
    unsubscribe_token = models.CharField(max_length=TOKEN_LENGTH, unique=True, default=new_token)
    given_at = models.DateTimeField(default=timezone.now)
    is_confirmed = models.BooleanField(default=False)
    # True from a request for a lost link until a worker has queued the message.
    wants_link = models.BooleanField(default=False, db_index=True)

    objects = SubscriptionQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Subscription {self.pk}"


class Message(models.Model):
    """A message that waits, or the record that it must not be sent again. Its text is not kept."""

    class Topic(models.IntegerChoices):
        """Lower numbers are sent first."""

        CONFIRM = 1
        LINK = 2
        NOMINATE = 3
        RATE = 4
        REMINDER = 5
        RESULT = 6

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="messages")
    topic = models.PositiveSmallIntegerField(choices=Topic)
    poll = models.ForeignKey(Poll, models.CASCADE, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    # When it is next tried. Null once it has been handed to the mail server, or given up.
    due_at = models.DateTimeField(null=True, default=timezone.now, db_index=True)
    failures = models.PositiveSmallIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["subscription", "poll", "topic"], name="one_message_each"
            )
        ]

    def __str__(self) -> str:
        return f"Message {self.pk} ({self.Topic(self.topic).name.lower()})"
