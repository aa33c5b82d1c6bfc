"""What the earlier rounds mean for one member: before rating, in a result, and for next time."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from allocation import MemberStanding, Standing
from allocation.formats.export.poll_to_instance import standing_of
from allocation.rules import RULES
from fairvote.polls.models import Group, Member, Poll, RoundRecord
from fairvote.polls.policy import Viewer, sees_counts, sees_own_say
from fairvote.polls.seasons import Season, records_before, season_after, takes_turns, this_season
from fairvote.polls.snapshot import Snapshot

Place = Literal["equal", "new", "more", "less", "average", "secret"]
Pause = Literal["turns_have_ended", "turns_are_off", "season_is_fresh"]


class Standings:
    """Where some members stand beside each other."""

    def __init__(
        self, season: Season, members: Iterable[int], group: Group, viewer: Viewer
    ) -> None:
        self.group, self.viewer = group, viewer
        self._say = Say if sees_counts(viewer, group) else SecretSay
        self._rows = {member: row for row, member in enumerate(members)}
        self.standing: Standing = season.of(self._rows)
        loved = [member.loved for member in self.standing.members] or [Fraction(0)]
        self.fewest, self.mean, self.most = min(loved), sum(loved) / len(loved), max(loved)
        self.longest_wait = max((member.waited for member in self.standing.members), default=0)
        #: With missed rounds or deleted ratings, a say does not follow from real picks alone.
        self.has_absences = any(m.rounds < season.standing.rounds for m in self.standing.members)
        self.deleted = {row for member, row in self._rows.items() if member in season.deleted}

    def of(self, member_id: int) -> "Say | None":
        row = self._rows.get(member_id)
        return None if row is None or not self.standing.rounds else self._say(self, row)


@dataclass(frozen=True)
class Say:
    """One member's standing, in the terms that the pages use."""

    among: Standings
    row: int

    @property
    def own(self) -> MemberStanding:
        return self.among.standing.members[self.row]

    @property
    def weight(self) -> Fraction | None:
        """The say itself, unless the viewer may not know it."""
        among = self.among
        is_shown = sees_own_say(among.viewer, among.group, self.own, among.standing.rounds)
        return self.own.say if is_shown else None

    @property
    def place(self) -> Place:
        """How their say compares with that of a member who has had the mean of loved picks."""
        among, loved = self.among, self.own.loved
        if among.fewest == among.most:
            return "equal"
        if not self.own.rounds:
            return "new"
        return "more" if loved < among.mean else "less" if loved > among.mean else "average"

    @property
    def times(self) -> float | int | None:
        """Their say as a multiple of the smallest, with enough decimals to show a difference."""
        exact = self.own.say / MemberStanding(self.among.most).say
        shown = (round(exact, decimals) for decimals in range(1, 5))
        times = next((each for each in shown if each > 1), Fraction(1))
        return int(times) if times.denominator == 1 else float(times)

    @property
    def has_deleted(self) -> bool:
        return self.row in self.among.deleted

    @property
    def has_waited_longest(self) -> bool:
        return 0 < self.own.waited == self.among.longest_wait

    @property
    def certain_within(self) -> int:
        return self.among.standing.certain_within(self.row)


class SecretSay(Say):
    """A standing that is compared with nobody's: removing a member would show in the comparison."""

    @property
    def place(self) -> Place:
        return "secret"

    @property
    def times(self) -> None:
        return None

    @property
    def has_waited_longest(self) -> bool:
        return False

    @property
    def certain_within(self) -> int:
        return len(self.among.standing.members)


def say_before_rating(poll: Poll, member: Member) -> Say | Pause | None:
    """The member's say in an open round, or else why no earlier round counts."""
    if not RULES[poll.rule].remembers:
        before = poll.previous and RULES[poll.previous.rule].remembers
        return "turns_have_ended" if before and poll.group.carry_over else None
    records = records_before(poll)
    if not poll.group.carry_over:
        return "turns_are_off" if records.exists() else None
    if not (season := season_after(records)).standing.rounds:
        return "season_is_fresh" if poll.group.season > 1 else None
    seated = poll.seats.values_list("member", flat=True)
    return Standings(season, seated, poll.group, Viewer(member)).of(member.pk)


def next_round_standings(group: Group, viewer: Viewer) -> Standings | None:
    """Where the members stand now. None if the group's newest poll does not take turns."""
    newest = group.polls.last()
    if newest is None or not (RULES[newest.rule].remembers and group.carry_over):
        return None
    members = group.members.values_list("pk", flat=True)
    return Standings(season_after(this_season(group)), members, group, viewer)


@dataclass(frozen=True)
class Turn:
    """The season on one member's card."""

    #: Their say in this round, if it counted earlier ones.
    then: Say | None
    #: Their say in the next round. None once another round has closed, or if it will count none.
    next: Say | None
    #: True if this round counted as an absence, because they never came back to their ballot.
    was_away: bool
    picks_a_round: int

    @property
    def certain_rounds(self) -> int:
        assert self.next
        return -(-self.next.certain_within // self.picks_a_round)


class Turns:
    """The season as a result's page tells it."""

    def __init__(
        self, poll: Poll, snapshot: Snapshot, viewer: Viewer, is_shown: Callable[[int], bool]
    ) -> None:
        self._poll, self._snapshot, self._viewer, self._is_shown = poll, snapshot, viewer, is_shown

    def of(self, member_id: int) -> Turn | None:
        """None if the viewer may not know where this member stands."""
        if not (RULES[self._snapshot["rule"]].remembers and self._is_shown(member_id)):
            return None
        record, following = self._newest_record, self._next
        was_away = record is not None and str(member_id) not in record.loved
        after = following.of(member_id) if following else None
        return Turn(self._then.of(member_id), after, was_away, self._snapshot["k"] or 1)

    @property
    def are_off(self) -> bool:
        """Whether the organizer has chosen that the next round will not count this one."""
        return not takes_turns(self._poll) and self._newest_record is not None

    @cached_property
    def _then(self) -> Standings:
        ids = tuple(member["id"] for member in self._snapshot["members"])
        standing = standing_of(self._snapshot)
        season = Season(ids, standing) if standing else Season()
        return Standings(season, ids, self._poll.group, self._viewer)

    @cached_property
    def _newest_record(self) -> RoundRecord | None:
        """The poll's record, if it is closed and the last round that the next will count."""
        newest = this_season(self._poll.group).defer("season_after").last()
        return (
            newest if newest and newest.poll_id == self._poll.pk and self._poll.result_id else None
        )

    @cached_property
    def _next(self) -> Standings | None:
        return next_round_standings(self._poll.group, self._viewer) if self._newest_record else None
