"""Rhythms, such as every week or every first Thursday. They follow the clocks of one time zone."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import count
from typing import Any
from zoneinfo import ZoneInfo

from django.db import models
from django.utils.translation import gettext_lazy as _


class Every(models.TextChoices):
    DAY = "day", _("Every day")
    WEEK = "week", _("Every week")
    FORTNIGHT = "fortnight", _("Every two weeks")
    MONTH = "month", _("Monthly, on that date")
    WEEKDAY = "weekday-of-month", _("Monthly, on that weekday")


#: The fewest days from one date of a rhythm to the next.
DAYS = {"day": 1, "week": 7, "fortnight": 14, "month": 28, "weekday-of-month": 28}


@dataclass(frozen=True)
class Rhythm:
    #: What the clocks in `time_zone` show at the first date.
    first: datetime
    every: str
    time_zone: str

    def dates(self, after: datetime | None = None) -> Iterator[datetime]:
        """Its dates in UTC, without end. The time of day stays the same when the clocks change."""
        zone = ZoneInfo(self.time_zone)
        for number in count():
            moment = self._local(number).replace(tzinfo=zone).astimezone(UTC)
            if after is None or moment > after:
                yield moment

    def _local(self, number: int) -> datetime:
        """A month that is too short for the date, or has no fifth Thursday, takes its last."""
        first = self.first
        if self.every not in (Every.MONTH, Every.WEEKDAY):
            return first + timedelta(days=number * DAYS[self.every])
        year, month = divmod(12 * first.year + first.month - 1 + number, 12)
        starts_on, length = calendar.monthrange(year, month + 1)
        days, place = range(1, length + 1), first.day - 1
        if self.every == Every.WEEKDAY:
            days, place = days[(first.weekday() - starts_on) % 7 :: 7], place // 7
        return first.replace(year=year, month=month + 1, day=days[min(place, len(days) - 1)])

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"first": self.first.isoformat(timespec="minutes")}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Rhythm":
        return cls(datetime.fromisoformat(stored["first"]), stored["every"], stored["time_zone"])
