"""Pruning: find the groups and example polls that nobody uses any more, and delete them.

Only whole groups are deleted, since an old poll in a group that still meets is part of its history.
"""

from contextlib import suppress
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet

from fairvote.polls.models import Group, Member, Poll
from fairvote.polls.models.locks import Refused, group_locked

from .deleting import delete_group
from .example import CLUB, MEMBERS, MONTHS
from .hidden_groups import purge

EXAMPLE_LIFETIME = timedelta(days=1)
# A poll that was created within this time of its group is the group's original poll.
SET_UP = timedelta(seconds=5)


def idle_groups(since: datetime) -> QuerySet[Group]:
    """The groups with no activity after `since`. A date, a deadline or a login counts too."""
    lively = Poll.objects.filter(
        Q(created_at__gte=since) | Q(changed_at__gte=since) | Q(deadline__gte=since),
        group=OuterRef("pk"),
    )
    idle = Group.objects.filter(~Exists(lively), created_at__lt=since)
    idle = idle.exclude(next_round_at__isnull=False).exclude(polls__dates__at__gte=since)
    return idle.exclude(organizers__last_login__gte=since)


def abandoned_examples(now: datetime) -> QuerySet[Group]:
    """Idle examples, except those kept in an account, given another poll or joined by several."""
    polls = Poll.objects.filter(group=OuterRef("pk"))
    # Later polls inherit `is_example` and may outlive the first, so check the time of creation too.
    original = polls.filter(is_example=True, created_at__lt=OuterRef("created_at") + SET_UP)
    members = Member.objects.filter(group=OuterRef("pk"))
    dinners = ~Exists(polls[1:]) & ~Exists(members.exclude(name__in=MEMBERS)[1:])
    is_club = Exists(members.filter(name__in=CLUB)[len(CLUB) // 2 :])
    club = is_club & ~Exists(polls[len(MONTHS) :]) & ~Exists(members.exclude(name__in=CLUB)[1:])
    idle = idle_groups(now - EXAMPLE_LIFETIME)
    return idle.filter(Exists(original), dinners | club, organizers=None)


def prune(groups: QuerySet[Group]) -> tuple[int, int]:
    """Delete each group that still qualifies once locked, and count the groups and the polls."""
    polls = []
    for group in list(groups.all()):
        with suppress(Refused), group_locked(group):
            if groups.filter(pk=group.pk).exists():
                polls.append(group.polls.count())
                delete_group(group)
    purge(None)
    return len(polls), sum(polls)
