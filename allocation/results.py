"""What a solve hands back, during the search and at its end."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol

from allocation.ratings import Ratings
from allocation.standing import MemberStanding, Standing


class Evidence(Protocol):
    """What a rule can show for its choice, such as who paid for what, in the instance's numbers.

    The two methods give it as JSON, in the names and units of `ratings`.
    """

    def overall(self, ratings: Ratings) -> dict[str, Any]:
        """The part that names no member, and holds no figure about just one."""

    def by_member(self, ratings: Ratings) -> Mapping[int, dict[str, Any]]:
        """Each member's own part, by their row."""


@dataclass(frozen=True)
class Result:
    #: The rule that was used, which is never `auto`.
    rule: str
    #: The picked goods in ascending order; or each issue's alternative; or each good's owner.
    selected: tuple[int, ...]
    #: Each member's utility from the selection.
    utilities: tuple[int, ...]
    #: True only if it was proved that no selection is better under the rule.
    optimal: bool
    #: True if the time limit or the progress callback ended the search.
    stopped: bool = False
    #: For a stopped Nash search: the optimum's geometric mean is at most 1 + gap times this one's.
    gap: float | None = None
    #: For a stopped Nash search: the optimum serves at most this many more members.
    served_gap: int | None = None
    #: Pins, vetoes or quotas made the round-robin shares impossible, so the rule gave them up.
    #: `nash-rrs` then becomes `nash`.
    shares_impossible: bool = False
    #: It was proved that no list with the shares represents every group, so `nash-ejr` kept only
    #: the claims of the lowest levels. `audit` names a claim that it gave up.
    groups_impossible: bool = False
    #: Where each member stood before this round. None unless earlier rounds were counted.
    standing: Standing | None = None
    #: For a stopped leximin search: how many places of the members' sorted levels, from the worst
    #: upward, are proved to be the same as in the optimum.
    levels_proved: int | None = None
    #: The rule's own evidence for this selection, if it gives any.
    evidence: Evidence | None = None

    @property
    def say(self) -> tuple[Fraction, ...]:
        """The weight that each member had in this round. Without a history, it is 1."""
        return tuple(member.say for member in self._members)

    @property
    def waited(self) -> tuple[int, ...]:
        """How many picks each member had sat through, before this round, without a loved one."""
        return tuple(member.waited for member in self._members)

    @property
    def _members(self) -> tuple[MemberStanding, ...]:
        return (self.standing or Standing()).with_rows(len(self.utilities)).members


@dataclass(frozen=True)
class Progress:
    seconds: float
    #: The number of nodes that the search has bounded.
    nodes: int
    #: The best selection so far.
    selected: tuple[int, ...]


#: Called about ten times a second. Returning True cancels the search.
ProgressCallback = Callable[[Progress], bool | None]
