"""When a poll takes changes, and the lock that puts those changes in one order."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.translation import gettext as _

from fairvote.polls.models import Poll


class Refused(Exception):
    """The poll's state does not allow this now. The message is written for the user."""


@contextmanager
def locked(poll: Poll) -> Iterator[None]:
    """Refresh `poll` and hold off every other change to it until the block ends.

    PostgreSQL locks the row. SQLite ignores that, but its transactions are IMMEDIATE, which
    locks the whole database.
    """
    with transaction.atomic():
        poll.refresh_from_db(from_queryset=Poll.objects.select_for_update())
        yield


@contextmanager
def while_open(poll: Poll) -> Iterator[None]:
    """As `locked`, for a change that must land before the close or not at all."""
    with locked(poll):
        if not poll.is_open:
            raise Refused(_("This poll has closed, so it takes no more changes."))
        yield
        save_change(poll)


def save_change(poll: Poll, *fields: str) -> None:
    """Save `fields` of a locked poll, and count the change in its revision."""
    poll.revision += 1
    poll.save(update_fields=["revision", *fields])
