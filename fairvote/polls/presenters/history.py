"""A group's rounds as one viewer may see them: what was picked, and how each member fared."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.db.models import QuerySet

from fairvote.polls import policy
from fairvote.polls.models import Group, Poll, Result, RoundRecord
from fairvote.polls.policy import Viewer
from fairvote.polls.seasons import this_season
from fairvote.polls.snapshot import Fare

from .member_card import percent_of
from .season import Say, Standings


@dataclass(frozen=True)
class Round:
    poll: Poll
    #: None while the poll is open or has no picks.
    result: Result | None
    #: The results from before the poll was reopened or solved again, newest first.
    earlier: list[Result]
    #: Whether the reader may open the poll.
    is_readers: bool
    #: Who loved which picks of `result`, if the poll picks a number of items.
    record: RoundRecord | None


@dataclass(frozen=True)
class Rounds:
    """These polls as rounds. A paginator's slice loads only its own, however many there are."""

    polls: QuerySet[Poll]
    viewer: Viewer

    def count(self) -> int:
        return self.polls.count()

    def __len__(self) -> int:
        return self.count()

    def __getitem__(self, part: slice) -> list[Round]:
        polls, member = list(self.polls.order_by("-pk")[part]), self.viewer.member
        seats = member.seats.filter(poll__in=polls).values_list("poll", flat=True) if member else ()
        solved = Result.objects.filter(poll__in=polls, summary__isnull=False)
        results, seated = defaultdict(list), set(seats)
        for result in solved.defer("snapshot", "report").order_by("-pk"):
            results[result.poll_id].append(result)
        recorded = RoundRecord.objects.filter(poll__in=polls).defer("season_after")
        by_poll = {record.poll_id: record for record in recorded}
        return [
            Round(
                poll,
                now := next((each for each in results[poll.pk] if each.pk == poll.result_id), None),
                [result for result in results[poll.pk] if result is not now],
                self.viewer.is_organizer or poll.pk in seated,
                by_poll.get(poll.pk) if now else None,
            )
            for poll in polls
        ]


@dataclass(frozen=True)
class Outing:
    """How one member fared in one round."""

    poll: Poll
    utility: float
    personal_best: float
    #: The picks that they loved. None if the round does not count for them.
    loved: list[str] | None

    @property
    def percent(self) -> int:
        return percent_of(self.utility, self.personal_best)


@dataclass(frozen=True)
class Record:
    name: str
    is_reader: bool
    #: The member's id if they have left the group, and None otherwise.
    removed_id: int | None
    #: Where they stand for the next round, if it counts earlier ones and the reader may know.
    say: Say | None
    outings: list[Outing] = field(default_factory=list)

    @property
    def percent(self) -> int:
        """The mean percentage of their personal best, over rounds whose scales may differ."""
        parts = [outing.utility / (outing.personal_best or 1) for outing in self.outings]
        return percent_of(sum(parts), len(parts))


def records(
    group: Group, history: list[Round], now: Standings | None, viewer: Viewer
) -> list[Record]:
    """How each member fared: the reader first, then by name. A round's last result counts."""
    names = dict(group.members.values_list("pk", "name"))
    sees_says = now and policy.sees_standings(
        viewer, group, this_season(group), now.standing.rounds
    )
    found: dict[int, Record] = {}
    for each in history:
        sees_all = each.is_readers and policy.sees_ratings(viewer, each.poll)
        fares: list[Fare] = each.result.summary["fares"] if each.result else []
        for fare in fares:
            member, is_reader = fare["id"], viewer.is_member(fare["id"])
            if not (sees_all or is_reader):
                continue
            if member not in found:
                name, removed_id = (
                    names.get(member, fare["name"]),
                    None if member in names else member,
                )
                say = now.of(member) if now and (sees_says or is_reader) else None
                found[member] = Record(name, is_reader, removed_id, say)
            figures = fare["utility"], fare["personal_best"], _loved(each.record, member)
            found[member].outings.append(Outing(each.poll, *figures))
    return sorted(found.values(), key=lambda record: (not record.is_reader, record.name.casefold()))


def _loved(record: RoundRecord | None, member: int) -> list[str] | None:
    places = record.loved.get(str(member)) if record else None
    return [record.picks[place] for place in places] if record and places is not None else None


@dataclass(frozen=True)
class Picture:
    """The season as a table: rounds across, oldest first, and a row for each member."""

    rounds: list[Round]
    #: Each member, with the picks that they loved in each round.
    rows: list[tuple[Record, list[list[str] | None]]]
    #: For each round, how many loved a pick. Empty, or None in a round, if the viewer is not told.
    lovers: list[int | None]

    @classmethod
    def of(
        cls, group: Group, history: list[Round], people: list[Record], viewer: Viewer
    ) -> "Picture":
        placed = {each.record.pk: each for each in history if each.record}
        shown, rows = [placed[place] for place in sorted(placed)], []
        for person in people:
            loved = {outing.poll.pk: outing.loved for outing in person.outings}
            rows.append((person, [loved.get(each.poll.pk) for each in shown]))
        lovers = [
            sum(map(bool, each.record.loved.values())) if each.record and each.is_readers else None
            for each in shown
            if policy.sees_counts(viewer, group)
        ]
        return cls(shown, rows, lovers)

    @property
    def is_empty(self) -> bool:
        return not (self.rounds and (self.rows or self.lovers))

    @property
    def has_says(self) -> bool:
        return any(person.say for person, _loved in self.rows)

    @property
    def spans_seasons(self) -> bool:
        return len({each.record.season for each in self.rounds if each.record}) > 1
