"""The lock that puts a group's changes in one order, and the check that a poll is still open."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import F, Model
from django.utils import timezone
from django.utils.translation import gettext as _

from fairvote.polls.models import Group, Poll


class Refused(Exception):
    """The poll's state does not allow this now. The message is written for the user."""


@contextmanager
def group_locked(group: Group) -> Iterator[None]:
    """Refresh `group` and hold off every other change to it and its polls until the block ends.

    Members span polls, so one lock covers the group. PostgreSQL locks the row. SQLite ignores
    that, but its transactions are IMMEDIATE, which locks the whole database.
    """
    with transaction.atomic():
        if not reread(group, lock=True):
            raise Refused(_("This group has been deleted."))
        yield


@contextmanager
def locked(poll: Poll) -> Iterator[None]:
    """Take the lock of the poll's group, and refresh `poll`."""
    group = Group(pk=poll.group_id)
    with group_locked(group):
        if not reread(poll):
            raise Refused(_("This poll has been deleted."))
        poll.group = group
        yield


@contextmanager
def while_open(poll: Poll) -> Iterator[None]:
    """As `locked`, for a change that must land before the close and the deadline, or not at all."""
    with locked(poll):
        if not poll.is_open:
            raise Refused(_("This poll has closed, so it takes no more changes."))
        yield
        save_change(poll)


def lock_for_rating(poll: Poll) -> bool:
    """In a transaction, do what `while_open` does at a fraction of its cost, but refresh nothing.

    It returns False, and counts no change, unless the poll takes ratings on the scale of `poll`.
    """
    with connection.cursor() as cursor:
        if connection.features.has_select_for_update:
            cursor.execute("SELECT 1 FROM polls_group WHERE id = %s FOR UPDATE", [poll.group_id])
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        cursor.execute(
            "UPDATE polls_poll SET revision = revision + 1, changed_at = %s "
            "WHERE id = %s AND max_rating = %s AND unit = %s AND NOT is_nominating "
            "AND result_id IS NULL AND (deadline IS NULL OR deadline > %s)",
            [now, poll.pk, poll.max_rating, poll.unit, now],
        )
        is_counted = bool(cursor.rowcount)
    for name in "revision", "changed_at":
        vars(poll).pop(name, None)  # Django reads a missing field when it is next used.
    return is_counted


def save_change(poll: Poll, *fields: str) -> None:
    """Save `fields` of a locked poll, and count the change in its revision."""
    poll.revision += 1
    poll.changed_at = timezone.now()
    poll.save(update_fields=["revision", "changed_at", *fields])


def count_change(group: Group) -> None:
    """Tell the live results of a locked group that they are stale."""
    group.polls.open().update(revision=F("revision") + 1, changed_at=timezone.now())


def reread(row: Model, *, lock: bool = False) -> bool:
    """Refresh `row`, and return whether it still exists. Related rows are reread on next use."""
    table = connection.ops.quote_name(row._meta.db_table)
    ending = " FOR UPDATE" if lock and connection.features.has_select_for_update else ""
    found = type(row)._default_manager.raw(f"SELECT * FROM {table} WHERE id = %s{ending}", [row.pk])
    for fresh in found:
        for field in row._meta.concrete_fields:
            setattr(row, field.attname, getattr(fresh, field.attname))
        row._state.db = fresh._state.db
        row._state.fields_cache.clear()
        vars(row).pop("_prefetched_objects_cache", None)
        return True
    return False
