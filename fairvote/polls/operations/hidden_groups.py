"""Large writes, made in short transactions to a group that nobody can see.

SQLite has one write lock for all groups. So a large import fills a hidden group and then reveals
it, and a large deletion hides the group and then empties it. If the process dies halfway, a worker
purges what is left.
"""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from itertools import islice, product
from typing import Any, TypeVar

from django.contrib.admin.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.db import Error, connection
from django.db.models import CharField, Model, QuerySet, Value
from django.db.models.functions import Cast, Concat
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.clock import Deadline
from fairvote.polls.models import (
    DeviceCode,
    Good,
    Group,
    Job,
    Poll,
    Result,
    Seat,
    Subscription,
    Valuation,
)
from fairvote.polls.models.locks import Refused, group_locked
from fairvote.sqlite.write_ahead_log import empty_log_on_commit
from fairvote.tokens import new_token

T = TypeVar("T")
Row = TypeVar("Row", bound=Model)

# One transaction writes the ratings of so many members for so many items. Ratings are indexed in
# both directions, so a square changes far fewer pages than a row or a column of the same size.
TILE = 70
ROWS_AT_ONCE = 500
# A writer in another process that waits for SQLite's lock tries again at least this often.
LONGEST_PAUSE_SECONDS = 0.11
# A hidden group whose writer has not been heard of for this long is purged.
ABANDONED_AFTER = timedelta(minutes=10)
PURGE_SECONDS = 0.5


@contextmanager
def giving_way() -> Iterator[None]:
    """For one of many writes in a row. A pause as long as the write lets other writers go first."""
    start = time.monotonic()
    yield
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        time.sleep(min(time.monotonic() - start, LONGEST_PAUSE_SECONDS))


def batches(rows: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(rows)
    while batch := list(islice(rest, size)):
        yield batch


def tiles(members: Iterable[T], goods: Iterable[T]) -> Iterator[tuple[list[T], list[T]]]:
    return product(batches(members, TILE), batches(goods, TILE))


def create_in_batches(rows: Sequence[Row]) -> Sequence[Row]:
    for batch in batches(rows, ROWS_AT_ONCE):
        with giving_way():
            type(batch[0])._default_manager.bulk_create(batch)
    return rows


def is_large(polls: QuerySet[Poll]) -> bool:
    """Whether copying or deleting these polls is too much for one transaction."""
    most = TILE * TILE
    return (
        polls[TILE:].exists()
        or Seat.objects.filter(poll__in=polls)[ROWS_AT_ONCE:].exists()
        or Good.objects.filter(poll__in=polls)[most:].exists()
        or Valuation.objects.filter(good__poll__in=polls)[most:].exists()
    )


@contextmanager
def hidden_group(**fields: Any) -> Iterator[Group]:
    """A new group to fill and then `reveal`. If the block fails, the group is discarded."""
    group = Group.objects.create(**fields, purge_at=timezone.now() + ABANDONED_AFTER)
    try:
        yield group
    except BaseException:
        with suppress(Error):  # It will count as abandoned.
            discard(group)
        raise


def keep_alive(group: Group) -> None:
    """Tell the workers that a hidden group is still being filled."""
    now = timezone.now()
    if group.purge_at and group.purge_at < now + ABANDONED_AFTER * 0.9:
        _set_purge(group, now + ABANDONED_AFTER)


def reveal(group: Group) -> None:
    _set_purge(group, None)


def _set_purge(group: Group, at: datetime | None) -> None:
    if not Group.with_hidden.filter(pk=group.pk, purge_at__gt=timezone.now()).update(purge_at=at):
        raise Refused(_("This was interrupted for too long. Try it again."))
    group.purge_at = at


def discard(group: Group) -> None:
    """Delete a group. A large one vanishes at once with all its links, and a worker purges it."""
    with suppress(Refused), group_locked(group):
        if not is_large(group.polls.all()):
            _delete_at_once(group)
            return
        tokens = {f"{name}_token": new_token() for name in ("organizer", "join", "calendar")}
        Group.with_hidden.filter(pk=group.pk).update(purge_at=timezone.now(), **tokens)
        # No link can hold such a token.
        group.members.update(token=Concat(Value("deleted-"), Cast("pk", CharField())))
        group.organizers.clear()
        DeviceCode.objects.filter(group=group).delete()
        Subscription.objects.filter(group=group).update(address="")
        Job.objects.filter(lane=group.pk).only("pk").delete()


def discard_poll(poll: Poll) -> None:
    """Delete one poll of a locked group. A large one moves to a hidden group, to be purged."""
    own = Poll.objects.filter(pk=poll.pk)
    if not is_large(own):
        _delete_polls(own)
        return
    poll.jobs.only("pk").delete()
    poll.group.records.filter(poll=poll).delete()
    poll.dates.all().delete()
    Seat.objects.filter(poll=poll).delete()
    Poll.objects.filter(previous=poll).update(previous=None)
    own.update(previous=None, group=Group.objects.create(purge_at=timezone.now()))
    poll.goods.exclude(suggested_by=None).update(suggested_by=None)


def purge(seconds: float | None = PURGE_SECONDS) -> bool:
    """Delete discarded and abandoned groups for a while. Returns whether anything is left."""
    deadline = Deadline(seconds)
    for group in Group.with_hidden.filter(purge_at__lte=timezone.now()):
        is_left = True
        while is_left:
            with giving_way():
                is_left = _delete_a_part(group)
            if deadline.passed:
                return True
    return False


def _delete_a_part(group: Group) -> bool:
    """Returns False once the group is gone."""
    with suppress(Refused), group_locked(group):
        poll = group.polls.only("pk", "group").first()
        if poll and (goods := _first(poll.goods.all(), TILE)):
            rated = Valuation.objects.filter(good__in=goods)
            if members := rated.order_by("member").values_list("member", flat=True)[: TILE * TILE]:
                rated.filter(member__lte=max(members)).delete()
            else:
                delete_rows(Good.objects.filter(pk__in=goods))
        elif poll and (results := _first(poll.results.all(), 1)):
            Result.objects.filter(pk__in=results).only("pk").delete()
        elif poll:
            _delete_polls(Poll.objects.filter(pk=poll.pk))
        elif members_left := _first(group.members.all(), ROWS_AT_ONCE):
            delete_rows(group.members.filter(pk__in=members_left))
        else:
            _delete_at_once(group)
            return False
        return True
    return False


def _first(rows: QuerySet[Any], count: int) -> list[int]:
    return list(rows.order_by("pk").values_list("pk", flat=True)[:count])


def _delete_at_once(group: Group) -> None:
    _delete_polls(group.polls.all())
    delete_rows(group.members.all())
    delete_rows(Group.with_hidden.filter(pk=group.pk))


def _delete_polls(polls: QuerySet[Poll]) -> None:
    delete_rows(Good.objects.filter(poll__in=polls))
    delete_rows(polls)
    empty_log_on_commit()


def delete_rows(rows: QuerySet[Any]) -> None:
    """Delete rows together with their entries in the admin site's log, which hold their names."""
    LogEntry.objects.filter(
        content_type=ContentType.objects.get_for_model(rows.model),
        object_id__in=rows.values_list(Cast("pk", CharField())),
    ).delete()
    rows.delete()
