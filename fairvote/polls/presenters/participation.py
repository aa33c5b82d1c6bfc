"""Who has not started, has started and has finished a poll, and what is new to them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from django.db.models import Count, Exists, Func, IntegerField, OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext as _

from fairvote.polls.models import Good, Member, Poll, Seat, Valuation
from fairvote.polls.policy import ORGANIZER, Viewer, sees_counts, sees_ratings


@dataclass(frozen=True)
class BallotState:
    seat: Seat
    #: None if the viewer may know only whether the member is done.
    rated: int | None
    #: How many items came after this member did, and are still unrated.
    new: int

    @property
    def member(self) -> Member:
        return self.seat.member

    @property
    def is_done(self) -> bool:
        return self.seat.finished and not self.new

    @property
    def has_begun(self) -> bool:
        return bool(self.rated) or self.seat.finished

    @property
    def has_missed_items(self) -> bool:
        """Whether the member has answered, but has new items that would silently count as 0."""
        return bool(self.new and self.has_begun)

    @property
    def label(self) -> str:
        if self.is_done:
            return _("Done")
        if self.rated is None:
            return _("Not done")
        if self.seat.carried_over:
            return _("Carried over")
        return _("Started") if self.has_begun else _("Not started")


@dataclass(frozen=True)
class Turnout:
    done: int
    members: int
    own: BallotState | None


def participation(poll: Poll, viewer: Viewer) -> list[BallotState]:
    """Everyone's progress, which only the organizer follows.

    With secret ballots, even having started or carried a ballot over would tell what is in it.
    """
    seats = poll.seats.select_related("member") if viewer.is_organizer else poll.seats.none()
    if sees_ratings(viewer, poll):
        return _progress(seats)
    return [BallotState(Seat(member=s.member, finished=s.finished), None, 0) for s in seats]


def turnout(poll: Poll, viewer: Viewer) -> Turnout:
    """How many are done. A whole group polls this, so only the viewer's ratings are counted."""
    done = (
        Q(~Exists(_new_goods()), finished=True) if sees_counts(viewer, poll) else Q(finished=True)
    )
    counts = poll.seats.aggregate(done=Count("pk", filter=done), members=Count("pk"))
    own = _progress(poll.seats.filter(member=viewer.member)) if viewer.member else []
    return Turnout(**counts, own=next(iter(own), None))


def progress_of(member: Member, polls: list[Poll]) -> dict[int, BallotState]:
    """The state of the member's ballot in each of these polls, by the poll's id."""
    seats = member.seats.filter(poll__in=polls)
    return {progress.seat.poll_id: progress for progress in _progress(seats)}


def who_missed_items(poll: Poll) -> list[Member]:
    """The members with unrated new items, of whom the organizer is warned before closing."""
    roster = participation(poll, ORGANIZER) if poll.is_open else []
    return [progress.member for progress in roster if progress.has_missed_items]


def _progress(seats: QuerySet[Seat]) -> list[BallotState]:
    counted = seats.annotate(rated=_count(_ratings()), new=_count(_new_goods()))
    return [BallotState(seat, seat.rated, seat.new) for seat in counted]


# These two are subqueries about a seat. Building them is slow and they never run alone, so cache.
@cache
def _ratings() -> QuerySet[Valuation]:
    rated = Valuation.objects.filter(member=OuterRef("member"), good__poll=OuterRef("poll"))
    return rated.exclude(good__status=Good.Status.WITHDRAWN)


@cache
def _new_goods() -> QuerySet[Good]:
    rating = Valuation.objects.filter(good=OuterRef("pk"), member=OuterRef(OuterRef("member")))
    late = Good.objects.on_ballot().filter(poll=OuterRef("poll"), added_in__gt=OuterRef("since"))
    return late.exclude(Exists(rating))


def _count(rows: QuerySet[Any]) -> Subquery:
    count = Func("pk", function="COUNT", output_field=IntegerField())
    return Subquery(rows.order_by().values_list(count))
