"""A stored result as one reader may see it: the organizer sees everyone, a member themselves.

Everything here is read from the result's own row, never from the live ratings.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .models import Member, Result
from .snapshot import MemberEntry, Snapshot


@dataclass(frozen=True)
class Card:
    """One member's part of a result."""

    member_id: int
    shares: dict[str, Any]  # Their entry in the solver's report.
    picks: list[tuple[str, int | None]]  # Each pick's name, and their rating of it.
    answered: bool

    @property
    def liked(self) -> int:
        return sum(bool(rating) for _, rating in self.picks)

    @property
    def favorites(self) -> int:
        """How many picks have the highest rating that this member gave to anything."""
        return int(self.shares["favorites_picked"])

    @property
    def percent(self) -> dict[str, float]:
        """Each figure as a percentage of the member's personal best."""
        best = self.shares["personal_best"] or 1
        return {name: 100 * self.shares[name] / best for name in ("utility", "rrs", "prop")}


class Outcome:
    def __init__(self, result: Result, *, reader: Member | None) -> None:
        """`result` must be ready. A `reader` of None is the organizer."""
        assert result.report is not None
        self._report: dict[str, Any] = result.report
        self._reader = reader
        self._snapshot: Snapshot = result.snapshot

    @cached_property
    def cards(self) -> list[Card]:
        """The cards that the reader may see."""
        reader = self._reader
        return [card for card in self._everyone if reader is None or card.member_id == reader.pk]

    @cached_property
    def report(self) -> dict[str, Any]:
        """The solver's report, without the members that the reader may not see."""
        return {**self._report, "members": [card.shares for card in self.cards]}

    @cached_property
    def counts(self) -> dict[str, int]:
        """Totals that name nobody. Voters are the members who rated something above 0."""
        voters = [card for card in self._everyone if not card.shares["indifferent"]]
        return {
            "items": len(self._snapshot["items"]),
            "members": len(self._everyone),
            "answered": sum(card.answered for card in self._everyone),
            "voters": self._report["voters"],
            "turns": self._report["turns"],
            "meet_rrs": sum(card.shares["meets_rrs"] for card in voters),
            "like_a_pick": sum(card.liked > 0 for card in voters),
            "got_a_favorite": sum(card.favorites > 0 for card in voters),
        }

    @property
    def requested_rule(self) -> str:
        return self._snapshot["rule"]

    @cached_property
    def _everyone(self) -> list[Card]:
        pairs = zip(self._snapshot["members"], self._report["members"], strict=True)
        return [self._card(member, shares) for member, shares in pairs]

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {item["name"]: column for column, item in enumerate(self._snapshot["items"])}

    def _card(self, member: MemberEntry, shares: dict[str, Any]) -> Card:
        ratings = member["ratings"]
        return Card(
            member_id=member["id"],
            shares=shares,
            picks=[(name, ratings[self._columns[name]]) for name in self._report["selected"]],
            answered=any(rating is not None for rating in ratings),
        )
