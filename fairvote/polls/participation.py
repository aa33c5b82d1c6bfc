"""Who has not started, has started and has finished a poll, and what is new to them."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, Func, IntegerField, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from .models import Good, Member, Poll, Seat, Valuation


@dataclass(frozen=True)
class Progress:
    seat: Seat
    rated: int
    #: How many items came after this member did, and are still unrated.
    new: int

    @property
    def member(self) -> Member:
        return self.seat.member

    @property
    def is_done(self) -> bool:
        return self.seat.finished and not self.new

    @property
    def has_missed_items(self) -> bool:
        """They have answered, so it would pass unseen that their new items count as 0."""
        return bool(self.new and (self.rated or self.seat.finished))

    @property
    def label(self) -> str:
        if self.is_done:
            return _("Done")
        if self.seat.carried_over:
            return _("Carried over")
        return _("Started") if self.rated or self.seat.finished else _("Not started")


def participation(poll: Poll) -> list[Progress]:
    return _progress(poll.seats.select_related("member"))


def progress_of(member: Member) -> dict[int, Progress]:
    """In each of the member's polls, by the poll's id."""
    return {progress.seat.poll_id: progress for progress in _progress(member.seats.all())}


def who_missed_items(poll: Poll) -> list[Member]:
    """Whom an organizer is warned of before closing."""
    roster = participation(poll) if poll.is_open else []
    return [progress.member for progress in roster if progress.has_missed_items]


def _progress(seats: QuerySet[Seat]) -> list[Progress]:
    rated = Valuation.objects.filter(member=OuterRef("member"), good__poll=OuterRef("poll"))
    rating = Valuation.objects.filter(good=OuterRef("pk"), member=OuterRef(OuterRef("member")))
    late = Good.objects.on_ballot().filter(poll=OuterRef("poll"), added_in__gt=OuterRef("since"))
    counted = seats.annotate(
        rated=_count(rated.exclude(good__status=Good.Status.WITHDRAWN)),
        new=_count(late.exclude(Exists(rating))),
    )
    return [Progress(seat, seat.rated, seat.new) for seat in counted]


def _count(rows: QuerySet[Any]) -> Subquery:
    count = Func("pk", function="COUNT", output_field=IntegerField())
    return Subquery(rows.order_by().values_list(count))
