"""A group's picks and deadlines as an iCalendar feed. It names no member, and holds no secret."""

import hashlib
from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from fairvote.polls.models import Group, PickDate, Poll

# A pick has a start but no end, so its event is given this length.
LENGTH = timedelta(hours=2)
REFRESH = timedelta(hours=6)


def calendar_feed(group: Group) -> bytes:
    """Every time is in UTC, which calendar apps show in the reader's own zone."""
    from icalendar import Calendar, Event, vDuration  # It is slow to import, and seldom used.

    calendar = Calendar()
    about = {
        "version": "2.0",
        "prodid": "-//fairvote//EN",
        "name": group.name,
        "x-wr-calname": group.name,
    }
    for name, value in about.items():
        calendar.add(name, value)
    calendar.add("refresh-interval", vDuration(REFRESH), parameters={"VALUE": "DURATION"})
    dates = PickDate.objects.filter(poll__group=group).select_related("good", "poll")
    timed = group.polls.filter(Q(deadline__isnull=False) | Q(rating_starts__isnull=False))
    for fields in [*map(_pick, dates), *(each for poll in timed for each in _deadlines(poll))]:
        event = Event()
        for name, content in fields.items():
            event.add(name, content)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _pick(date: PickDate) -> dict[str, object]:
    good = date.good
    return {
        "uid": f"{date.uid}@fairvote",
        "dtstamp": date.changed_at,
        "sequence": date.sequence,
        "dtstart": date.at,
        "dtend": date.at + LENGTH,
        "summary": f"\N{CHECK MARK} {good.name}" if date.is_done else good.name,
        "description": "\n".join(filter(None, [date.poll.title, good.note, good.link])),
    }


def _deadlines(poll: Poll) -> list[dict[str, object]]:
    """A poll that closed before its deadline has none left."""
    ends: dict[str, tuple[datetime | None, str]] = {
        "nominations": (
            poll.rating_starts if poll.is_open else None,
            _("Nominations end: %(title)s"),
        ),
        "rating": (poll.deadline, _("Rating ends: %(title)s")),
    }
    # The id survives a restore and a new link, and gives away neither a token nor the seed.
    key = hashlib.sha256(f"{poll.created_at.timestamp()}:{poll.seed}".encode()).hexdigest()[:32]
    return [
        {
            "uid": f"{name}-{key}@fairvote",
            "dtstamp": poll.calendar_changed_at,
            "sequence": poll.calendar_sequence,
            "dtstart": at,
            "transp": "TRANSPARENT",
            "summary": words % {"title": poll.title},
        }
        for name, (at, words) in ends.items()
        if at and (poll.is_open or at <= timezone.now())
    ]
