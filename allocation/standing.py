"""Where each member stands after earlier rounds: their say, and how long they have waited.

A member's say is 1 / (1 + 2 s), as in the Sainte-Laguë method, where s counts the earlier picks
that they loved. For a round that they missed, s grows by the mean of those who took part.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction


@dataclass(frozen=True)
class MemberStanding:
    #: The earlier picks that the member loved, plus the others' mean for each round they missed.
    loved: Fraction = Fraction(0)
    #: The picks since the last one that they loved, counted only in rounds that they rated.
    waited: int = 0
    #: How many of the earlier rounds they rated.
    rounds: int = 0

    @property
    def say(self) -> Fraction:
        """The weight of the member's logarithm in the product. It starts at 1."""
        return Fraction(1, 1 + 2 * self.loved)


@dataclass(frozen=True)
class Standing:
    """All that a later round needs to know about the earlier ones, however many there were."""

    #: One entry for each row of the values.
    members: tuple[MemberStanding, ...] = ()
    rounds: int = 0
    #: The standing of someone who has missed every round.
    newcomer: MemberStanding = MemberStanding()

    def with_rows(self, rows: int) -> "Standing":
        """The standing of at least so many members, with newcomers after the known ones."""
        return replace(self, members=self.members + (self.newcomer,) * (rows - len(self.members)))

    def after(
        self, loved: Sequence[int | None], picks: int, weights: Sequence[int] | None = None
    ) -> "Standing":
        """The standing after one more round.

        Args:
            loved: For each row, how many of the picks the member loved, or None if they were away.
            picks: How many picks the round had.
            weights: For each row, the number of identical members that it stands for.
        """
        pairs = zip(loved, weights or [1] * len(loved), strict=True)
        present = [(count, weight) for count, weight in pairs if count is not None]
        mean = Fraction(sum(c * w for c, w in present), sum(w for _, w in present) or 1)

        def moved(member: MemberStanding, count: int | None) -> MemberStanding:
            if count is None:
                return MemberStanding(member.loved + mean, member.waited, member.rounds)
            waited = 0 if count else member.waited + picks
            return MemberStanding(member.loved + count, waited, member.rounds + 1)

        members = tuple(map(moved, self.with_rows(len(loved)).members, loved))
        return Standing(members, self.rounds + 1, moved(self.newcomer, None))

    def certain_within(self, row: int) -> int:
        """Within how many more picks a member gets one that they love, if they rate every round.

        Each row counts as one member. Each newcomer adds a pick, and pins, vetoes and quotas come
        first. Where the promise is out of reach, those who have waited as long may all come first.
        """
        own = self.members[row].waited
        waits = [each.waited for i, each in enumerate(self.members) if each.rounds or i == row]
        return max(len(waits) - own, sum(wait >= own for wait in waits))
