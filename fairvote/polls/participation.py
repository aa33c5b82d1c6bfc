"""Who has not started, has started and has finished a poll."""

from dataclasses import dataclass

from django.db.models import Count

from .models import Member, Poll, Valuation


@dataclass(frozen=True)
class Progress:
    member: Member
    rated: int
    finished: bool


def participation(poll: Poll) -> list[Progress]:
    ratings = Valuation.objects.filter(good__poll=poll)
    rated = dict(ratings.values_list("member").annotate(Count("pk")))
    finished = set(poll.finished_by.values_list("pk", flat=True))
    return [
        Progress(member, rated.get(member.pk, 0), member.pk in finished)
        for member in poll.group.members.all()
    ]
