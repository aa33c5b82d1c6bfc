"""Giving a poll's picks their dates, and moving, swapping, skipping and finishing them."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import chain

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from fairvote.polls.models import Good, PickDate, Poll
from fairvote.polls.models.locks import Refused, locked
from fairvote.polls.rhythm import Every, Rhythm
from fairvote.polls.time_zones import check_zone, moment_in, wall_clock
from fairvote.polls.validation import check, choice_problems


def checked_rhythm(first: datetime, every: str, time_zone: str) -> Rhythm:
    """A rhythm from what a user gave. A naive `first` is what the clocks in the zone show."""
    check(every=choice_problems(every, Every.values))
    check_zone(time_zone)
    moment = moment_in(first, time_zone, "first", may_be_past=True)
    return Rhythm(wall_clock(moment, time_zone).replace(second=0, microsecond=0), every, time_zone)


def set_schedule(poll: Poll, first: datetime, every: str, time_zone: str) -> None:
    """Give the picks these dates in their fair order, now or once the poll has its result.

    A pick that is done keeps its date.
    """
    rhythm = checked_rhythm(first, every, time_zone)
    with locked(poll):
        if not poll.takes_dates:
            raise Refused(_("The result of this kind of poll cannot be given dates."))
        poll.schedule = rhythm.to_json()
        poll.save(update_fields=["schedule"])
        known, dates = {each.good_id: each for each in poll.dates.all()}, rhythm.dates()
        for good in picks_in_order(poll):
            if (own := known.get(good.pk)) is None:
                PickDate.objects.create(poll=poll, good=good, at=next(dates))
            elif not own.is_done:
                _save(own, at=next(dates))


def clear_schedule(poll: Poll) -> None:
    with locked(poll):
        poll.schedule = None
        poll.save(update_fields=["schedule"])
        poll.dates.all().delete()


def follow_result(poll: Poll) -> None:
    """Date the picks of a locked poll's new result. New picks take the dates of those dropped."""
    if not poll.schedule:
        return
    rhythm, picks, dates = Rhythm.from_json(poll.schedule), picks_in_order(poll), poll.dates.all()
    dated, after = {each.good_id for each in dates}, max((e.at for e in dates), default=None)
    if after is None and poll.schedule.get("goes_on"):
        last = PickDate.objects.filter(poll__group=poll.group_id).aggregate(at=Max("at"))["at"]
        after = max(last or timezone.now(), timezone.now())
    dropped = dates.exclude(good__in=picks)
    free = chain([each.at for each in dropped], rhythm.dates(after))
    dropped.delete()
    new = (good for good in picks if good.pk not in dated)
    PickDate.objects.bulk_create(PickDate(poll=poll, good=good, at=next(free)) for good in new)


def picks_in_order(poll: Poll) -> list[Good]:
    """The goods that a closed poll picked, in their fair order if they have one."""
    summary = poll.result and poll.result.summary
    named = {str(good): good for good in poll.goods.on_ballot()} if summary else {}
    return [named[name] for name in summary["picks"] if name in named] if summary else []


def move_date(poll: Poll, good_id: int, at: datetime) -> None:
    """A naive time is read in the time zone of the poll's schedule."""
    with _date_of(poll, good_id) as own:
        _save(own, at=moment_in(at, poll.schedule["time_zone"], "at", may_be_past=True))


def mark_done(poll: Poll, good_id: int, *, is_done: bool) -> None:
    with _date_of(poll, good_id) as own:
        _save(own, is_done=is_done)


def swap_dates(poll: Poll, good_id: int, other_id: int) -> None:
    with _date_of(poll, good_id) as own, _date_of(poll, other_id) as other:
        ours, theirs = own.at, other.at
        _save(own, at=theirs)
        _save(other, at=ours)


def skip_date(poll: Poll, good_id: int, *, at: datetime | None = None) -> None:
    """Leave a pick's date empty: it and every later pick that is not done move on by one date.

    With `at`, nothing happens unless the pick still has that date, so a second tap is harmless.
    """
    with _date_of(poll, good_id) as own:
        if own.is_done:
            raise Refused(_("“%(name)s” is done, so its date cannot be skipped.") % {"name": own})
        if at in (None, own.at):
            later = list(poll.dates.filter(at__gte=own.at, is_done=False))
            last = max(each.at for each in poll.dates.all())
            dates = [
                *(each.at for each in later[1:]),
                next(Rhythm.from_json(poll.schedule).dates(last)),
            ]
            for each, date in zip(later, dates, strict=True):
                _save(each, at=date)


@contextmanager
def _date_of(poll: Poll, good_id: int) -> Iterator[PickDate]:
    with locked(poll):
        if (own := poll.dates.filter(good=good_id).first()) is None:
            raise Refused(_("That item has no date. Only the picks get one, from the schedule."))
        yield own


def _save(date: PickDate, **fields: object) -> None:
    if any(getattr(date, name) != value for name, value in fields.items()):
        vars(date).update(fields, sequence=date.sequence + 1, changed_at=timezone.now())
        date.save()
