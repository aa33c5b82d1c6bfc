"""Who is to be told what about which poll.

This follows from the state of the polls, so no operation has to announce anything. A row for each
address, poll and topic keeps the same news from being queued twice.
"""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db.models import DateTimeField, Exists, F, OuterRef, Q, QuerySet, Value
from django.utils import timezone

from allocation.clock import Deadline
from fairvote.polls.models import Group, Message, Poll, Seat, Subscription, Valuation
from fairvote.polls.models.locks import Refused, group_locked

Topic = Message.Topic

NEWS = (Topic.NOMINATE, Topic.RATE, Topic.REMINDER, Topic.RESULT)
REMIND_BEFORE = timedelta(days=1)
RESULT_IS_NEWS_FOR = timedelta(days=3)
QUEUE_SECONDS = 1


def queue_news() -> None:
    """For the workers. If many groups have news at once, some are left for the next call."""
    deadline = Deadline(QUEUE_SECONDS)
    for topic in NEWS:
        for group_id in set(_untold(topic).values_list("group", flat=True)):
            with suppress(Refused), group_locked(Group(pk=group_id)):
                _record(topic, _untold(topic).filter(group=group_id))
            if deadline.passed:
                return


def skip_old_news(subscription: Subscription) -> None:
    """Count what has happened so far as told to a new address. Lock its group first."""
    for topic in Topic.NOMINATE, Topic.RATE, Topic.RESULT:
        _record(topic, _untold(topic).filter(pk=subscription.pk), due_at=None)


def is_still_due(message: Message) -> bool:
    """Whether a message that has waited is still true, and its address may still be sent it."""
    if message.poll_id:
        readers = _audience(Topic(message.topic)).filter(poll=message.poll_id)
    else:
        readers = Subscription.objects.current().filter(is_confirmed=message.topic == Topic.LINK)
    return readers.filter(pk=message.subscription_id).exists()


def _audience(topic: Topic) -> QuerySet[Any]:
    """Each confirmed subscription, once for every `poll` about which it should have this news."""
    confirmed = Subscription.objects.current().filter(is_confirmed=True)
    pairs = confirmed.annotate(poll=F("group__polls")).filter(poll__in=_polls(topic))
    seats = Seat.objects.filter(member=OuterRef("member"), poll=OuterRef("poll"))
    if topic != Topic.REMINDER:
        return pairs.filter(Q(member=None) | Exists(seats))
    rated = Valuation.objects.filter(member=OuterRef("member"), good__poll=OuterRef("poll"))
    unanswered = seats.filter(Q(carried_over=True) | ~Exists(rated), finished=False)
    # In a short poll, the reminder waits until half of the reader's time has gone.
    now = Value(timezone.now(), DateTimeField())
    known = _messages(Topic.RATE).alias(since=now - F("created_at"), left=F("poll__deadline") - now)
    return pairs.filter(Exists(unanswered), Exists(known.filter(since__gte=F("left"))))


def _polls(topic: Topic) -> QuerySet[Poll]:
    now = timezone.now()
    if topic == Topic.RESULT:
        is_recent = Q(result__created_at__gt=now - RESULT_IS_NEWS_FOR)
        return Poll.objects.filter(is_recent, result__summary__isnull=False)
    polls = Poll.objects.open().filter(is_nominating=topic == Topic.NOMINATE)
    return polls.filter(deadline__lte=now + REMIND_BEFORE) if topic == Topic.REMINDER else polls


def _untold(topic: Topic) -> QuerySet[Any]:
    return _audience(topic).exclude(Exists(_messages(topic)))


def _messages(topic: Topic) -> QuerySet[Message]:
    return Message.objects.filter(subscription=OuterRef("pk"), poll=OuterRef("poll"), topic=topic)


def _record(topic: Topic, pairs: QuerySet[Any], **fields: Any) -> None:
    Message.objects.bulk_create(
        Message(subscription_id=subscription, poll_id=poll, topic=topic, **fields)
        for subscription, poll in pairs.values_list("pk", "poll")
    )
