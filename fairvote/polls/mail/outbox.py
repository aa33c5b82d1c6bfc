"""The job that sends the messages that are due, each at most once, and puts off those that fail."""

import logging
from datetime import timedelta

from django.conf import settings
from django.db.models import F, QuerySet
from django.utils import timezone

from allocation.clock import Deadline
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.models import Job, Message
from fairvote.throttle import rates
from fairvote.throttle.limiter import Meter, Throttled, spend_all

from . import smtp
from .audience import is_still_due
from .subscriptions import queue_lost_links
from .wording import compose

logger = logging.getLogger(__name__)

LANE = -2
# Each wait is twice the one before, which makes 34 hours in all.
FIRST_WAIT = timedelta(minutes=1)
MAX_ATTEMPTS = 12
# After so long, a job leaves the rest to the next one.
BATCH_SECONDS = 60


def start_sending() -> None:
    """For the workers. All messages share one job, so a dead server is tried once for them all."""
    queue_lost_links()
    if _due().exists():
        lifecycle.add(Job.Type.MAIL, "mail", None, lane=LANE)
        lifecycle.wake(LANE)


def _send_due(job: Job, effort: Effort) -> None:
    if not settings.MAIL or _next() is None:
        return
    deadline = Deadline(BATCH_SECONDS)
    try:
        with smtp.connected() as connection:
            while not deadline.passed and (message := _next()):
                if not _send(message, connection):
                    return
    except smtp.Failure as failure:
        # Even a wrong password is no fault of the messages, so they wait for the operator.
        logger.error("Cannot connect or log in to the mail server: %s", failure)
        for failures in set(_due().values_list("failures", flat=True)):
            _retry_later(_due().filter(failures=failures), failures)


def _next() -> Message | None:
    """The most urgent message. One that is out of date is deleted, so it can become due again."""
    due = _due().select_related("subscription__group", "subscription__member", "poll")
    while (message := due.order_by("topic", "pk").first()) and not is_still_due(message):
        _due().filter(pk=message.pk).delete()
    return message


def _send(message: Message, connection: smtp.Connection) -> bool:
    """Returns whether the connection can take another message."""
    row, meters = Message.objects.filter(pk=message.pk), [Meter(rates.MAIL_SENT, ())]
    waiting = row.filter(due_at__isnull=False)
    if message.poll_id:
        meters.append(Meter(rates.MAIL_NEWS, (str(message.subscription_id),)))
    try:
        spend_all(meters)
    except Throttled as throttled:
        held = _due() if throttled.limit is rates.MAIL_SENT else waiting
        held.update(due_at=timezone.now() + max(timedelta(seconds=throttled.seconds), FIRST_WAIT))
        return True
    is_claimed = False
    try:
        connection.offer(email := compose(message))
        # It counts as sent from here on, so neither a crash nor another worker can repeat it.
        if is_claimed := bool(waiting.update(due_at=None)):
            connection.transfer(email)
    except smtp.Failure as failure:
        if is_claimed and not failure.code:
            logger.error("%s may have been lost, and is not sent again: %s", message, failure)
        elif failure.is_permanent:
            logger.error("%s was refused for good: %s", message, failure)
            waiting.update(due_at=None)
        else:
            logger.warning("%s was not taken: %s", message, failure)
            _retry_later(row if is_claimed else waiting, message.failures)
            for meter in meters:
                meter.refund()
        return failure.code not in (0, smtp.CLOSING)
    except Exception:
        logger.exception("%s failed", message)  # It must not stand in the way of the others.
        _retry_later(waiting, message.failures)
    return True


def _retry_later(messages: QuerySet[Message], failures: int) -> None:
    if failures + 1 < MAX_ATTEMPTS:
        due_at = timezone.now() + FIRST_WAIT * 2**failures
        messages.update(due_at=due_at, failures=F("failures") + 1)
    elif count := messages.update(due_at=None):
        logger.error("Messages given up after %d attempts: %d", MAX_ATTEMPTS, count)


def _due() -> QuerySet[Message]:
    return Message.objects.filter(due_at__lte=timezone.now())


SEND = lifecycle.Recipe(_send_due)
