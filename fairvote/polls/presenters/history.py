"""A group's rounds as one reader may see them: what was picked, and how each member fared.

Every member sees what was picked. They see how others fared only in a round that they were in and
whose ratings are public.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from fairvote.polls.models import Group, Member, Poll, Result
from fairvote.polls.operations import settle_group
from fairvote.polls.snapshot import Fare

from .member_card import percent_of


@dataclass(frozen=True)
class Round:
    poll: Poll
    #: None while the poll is open or has no picks.
    result: Result | None
    #: The results from before the poll was reopened or solved again, newest first.
    earlier: list[Result]
    #: Whether the reader may open the poll.
    is_readers: bool


@dataclass(frozen=True)
class Outing:
    """How one member fared in one round."""

    poll: Poll
    utility: float
    personal_best: float

    @property
    def percent(self) -> int:
        return percent_of(self.utility, self.personal_best)


@dataclass(frozen=True)
class Record:
    name: str
    is_reader: bool
    #: The member's id if they have left the group, and None otherwise.
    removed_id: int | None
    outings: list[Outing] = field(default_factory=list)

    @property
    def percent(self) -> int:
        """The mean percentage of their personal best, over rounds whose scales may differ."""
        parts = [outing.utility / (outing.personal_best or 1) for outing in self.outings]
        return percent_of(sum(parts), len(parts))


def rounds(group: Group, *, reader: Member | None) -> list[Round]:
    """The group's rounds, newest first. A `reader` of None is the organizer."""
    settle_group(group)
    seated = set(reader.seats.values_list("poll", flat=True)) if reader else set()
    solved = Result.objects.filter(poll__group=group, summary__isnull=False)
    results = defaultdict(list)
    for result in solved.defer("snapshot", "report").order_by("-pk"):
        results[result.poll_id].append(result)
    return [
        Round(
            poll,
            next((result for result in results[poll.pk] if result.pk == poll.result_id), None),
            [result for result in results[poll.pk] if result.pk != poll.result_id],
            reader is None or poll.pk in seated,
        )
        for poll in group.polls.order_by("-pk")
    ]


def records(group: Group, history: list[Round], *, reader: Member | None) -> list[Record]:
    """How each member fared: the reader first, then by name. A round's last result counts."""
    names = dict(group.members.values_list("pk", "name"))
    found: dict[int, Record] = {}
    for each in history:
        sees_all = reader is None or (each.is_readers and each.poll.ratings_public)
        fares: list[Fare] = each.result.summary["fares"] if each.result else []
        for fare in fares:
            is_reader = reader is not None and fare["id"] == reader.pk
            if sees_all or is_reader:
                removed_id = None if fare["id"] in names else fare["id"]
                blank = Record(names.get(fare["id"], fare["name"]), is_reader, removed_id)
                outing = Outing(each.poll, fare["utility"], fare["personal_best"])
                found.setdefault(fare["id"], blank).outings.append(outing)
    return sorted(found.values(), key=lambda record: (not record.is_reader, record.name.casefold()))
