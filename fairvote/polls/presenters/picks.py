"""Picks with their dates, and nothing about any member: for the group's link and its pages."""

import math
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar

from django.db.models import QuerySet
from django.utils import timezone

from fairvote.polls.models import Good, Group, PickDate, Poll
from fairvote.polls.operations import picks_in_order
from fairvote.polls.policy import Viewer, sees_picks

MOST_SHOWN = 24

Pick = TypeVar("Pick")


@dataclass(frozen=True)
class Picks:
    poll: Poll
    #: The first of the picks, each with its date if it has one.
    shown: list[tuple[Good, PickDate | None]]
    more: int

    @property
    def names(self) -> list[str]:
        return [str(good) for good, _date in self.shown]


def latest_picks(group: Group, viewer: Viewer) -> Picks | None:
    """The picks of the newest poll that has any."""
    solved = group.polls.filter(result__summary__isnull=False).select_related("result")
    poll = solved.defer("result__snapshot", "result__report").last()
    if poll is None or not sees_picks(viewer, poll) or not (goods := picks_in_order(poll)):
        return None
    dates = dates_of(poll)
    shown = by_date([(good, dates.get(good.pk)) for good in goods])[:MOST_SHOWN]
    return Picks(poll, shown, len(goods) - len(shown))


def dates_of(poll: Poll) -> dict[int, PickDate]:
    """By the id of the pick."""
    return {date.good_id: date for date in poll.dates.all()} if poll.schedule else {}


def by_date(picks: list[tuple[Pick, PickDate | None]]) -> list[tuple[Pick, PickDate | None]]:
    """Once the picks have dates, those give the order, since they may have been swapped."""
    return sorted(picks, key=lambda pair: pair[1].at.timestamp() if pair[1] else math.inf)


def coming_up(group: Group) -> QuerySet[PickDate]:
    """The dates that are not done, from yesterday on."""
    dates = PickDate.objects.filter(poll__group=group, is_done=False)
    return dates.filter(at__gte=timezone.now() - timedelta(days=1)).select_related("good", "poll")[
        :MOST_SHOWN
    ]
