"""Copying a closed poll's items to its next round, with their ratings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import connection
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from fairvote.polls.models import Good, Group, Poll, Valuation
from fairvote.polls.models.locks import Refused, group_locked

from .hidden_groups import (
    create_in_batches,
    discard,
    giving_way,
    hidden_group,
    is_large,
    keep_alive,
    tiles,
)

COPY = """
    INSERT INTO polls_valuation (member_id, good_id, value)
    SELECT member_id, %s, value FROM polls_valuation
    WHERE good_id = %s AND member_id BETWEEN %s AND %s
"""


class Outdated(Refused):
    """The ratings that were copied ahead no longer hold."""


@dataclass(frozen=True)
class Copies:
    """Goods that were copied with their ratings ahead of the lock, into a hidden poll."""

    holder: Poll
    #: What `_state` said of the original before the copying began.
    state: object


def copy_of(good: Good, poll: Poll, status: str = Good.Status.RUNNING) -> Good:
    return Good(poll=poll, **vars(good.as_edit()) | {"status": status})


def _rated_copy(good: Good, poll: Poll) -> Good:
    """A copy that gets the good's ratings also gets the names that they were given under."""
    copy = copy_of(good, poll)
    copy.former_names = good.former_names
    return copy


@contextmanager
def copied_ahead(poll: Poll, goods: Sequence[Good]) -> Iterator[Copies | None]:
    """Copy a large poll's ratings of these goods in short transactions. None for a small poll."""
    if not goods or not is_large(Poll.objects.filter(pk=poll.pk)):
        yield None
        return
    state = _state(poll, goods)
    with hidden_group() as group:
        holder = Poll.objects.create(group=group, k=1)
        copies = create_in_batches([_rated_copy(good, holder) for good in goods])
        members = poll.group.members.values_list("pk", flat=True)
        for some, places in tiles(members, range(len(goods))):
            keep_alive(group)
            # The lock keeps a member from being removed while their ratings are copied.
            with giving_way(), group_locked(Group(pk=poll.group_id)):
                _copy_ratings([(goods[j], copies[j]) for j in places], some[0], some[-1])
        yield Copies(holder, state)
    discard(group)


def carry(old: Poll, new: Poll, goods: Sequence[Good], ahead: Copies | None) -> None:
    """Give `new` these goods of `old`, with their ratings. It needs the lock."""
    if ahead is None:
        copies = Good.objects.bulk_create(_rated_copy(good, new) for good in goods)
        members = list(old.group.members.values_list("pk", flat=True)) or [0]
        _copy_ratings(list(zip(goods, copies, strict=True)), members[0], members[-1])
    elif ahead.state != _state(old, goods) or ahead.holder.goods.update(poll=new) != len(goods):
        raise Outdated(_("The poll changed while its ratings were being copied. Try again."))
    # The bound lets the index skip each member's ratings in earlier polls.
    first = new.goods.values_list("pk", flat=True).first()
    rated = Valuation.objects.filter(member=OuterRef("member"), good__gte=first, good__poll=new)
    new.seats.filter(Exists(rated)).update(carried_over=True)
    entered = old.seats.filter(entered_by_organizer=True).values("member")
    new.seats.filter(carried_over=True, member__in=entered).update(entered_by_organizer=True)


def _state(poll: Poll, goods: Sequence[Good]) -> object:
    """A closed poll's ratings change only if it is reopened, or if someone deletes theirs."""
    now = Poll.objects.filter(pk=poll.pk).values_list("result", "revision").first()
    return now, [good.pk for good in goods]


def _copy_ratings(pairs: list[tuple[Good, Good]], first_member: int, last_member: int) -> None:
    with connection.cursor() as cursor:
        cursor.executemany(
            COPY, [(to.pk, good.pk, first_member, last_member) for good, to in pairs]
        )
