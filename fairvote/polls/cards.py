"""One member's part of a result. Every figure follows from their own ratings and the picks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .scales import figure
from .snapshot import MemberEntry


def percent_of(part: float, whole: float) -> int:
    """Rounded, but 0 only for nothing, and 100 only for all of it."""
    exact = 100 * part / (whole or 1)
    return min(max(math.floor(exact + 0.5), 1), 99) if 0 < exact < 100 else int(exact)


@dataclass(frozen=True)
class Item:
    id: int
    name: str
    note: str
    link: str
    #: Its place in each member's list of ratings.
    column: int
    is_pinned: bool
    is_vetoed: bool


@dataclass(frozen=True)
class Card:
    member: MemberEntry
    #: Their entry in the solver's report.
    shares: dict[str, Any]
    #: Their place among the members.
    row: int
    is_reader: bool
    items: Sequence[Item]
    picks: Sequence[Item]
    unit: int

    @property
    def name(self) -> str:
        return self.member["name"]

    @property
    def answered(self) -> bool:
        return any(rating is not None for rating in self.member["ratings"])

    def rating(self, item: Item) -> float | None:
        steps = self.member["ratings"][item.column]
        return steps and figure(steps, self.unit)

    @property
    def rated_picks(self) -> list[tuple[Item, float | None]]:
        return [(pick, self.rating(pick)) for pick in self.picks]

    @property
    def rated_ideal(self) -> list[tuple[Item, float | None]]:
        """The list that they would choose alone: any pins, then their best of what is allowed.

        What they rated 0 is left out.
        """
        picked = {pick.id for pick in self.picks}
        ranked = sorted(
            (item for item in self.items if not item.is_vetoed),
            key=lambda item: (item.is_pinned, self.rating(item) or 0, item.id in picked),
            reverse=True,
        )
        return [
            (item, self.rating(item)) for item in ranked[: len(self.picks)] if self.rating(item)
        ]

    @property
    def liked(self) -> int:
        """How many picks they rated above 0."""
        return sum(bool(self.rating(pick)) for pick in self.picks)

    @property
    def swap(self) -> dict[str, Any] | None:
        """Their best swap, with their rating of the two items."""
        swap = self.shares["swap"]
        if swap is None:
            return None
        drop = next(self.rating(pick) or 0 for pick in self.picks if pick.name == swap["drop"])
        add = next(self.rating(item) for item in self.items if item.name == swap["add"])
        return {**swap, "drop_rating": drop, "add_rating": add}

    @property
    def marks(self) -> dict[str, float]:
        """Each figure as a percentage of their personal best, which a veto can put below RRS."""
        best = self.shares["personal_best"] or 1
        return {
            name: min(100 * self.shares[name] / best, 100) for name in ("utility", "rrs", "prop")
        }

    @property
    def bar(self) -> dict[str, float]:
        """Each figure as a percentage of the largest."""
        names = ("utility", "rrs", "prop", "personal_best")
        figures = {name: self.shares[name] or 0 for name in names}
        largest = max(figures.values()) or 1
        return {name: 100 * value / largest for name, value in figures.items()}

    @property
    def percent(self) -> int:
        return percent_of(self.shares["utility"], self.shares["personal_best"])

    @property
    def prop_decimals(self) -> int:
        """Enough that a share of 5.002 does not read as the 5 that falls short of it."""
        prop = self.shares["prop"]
        if prop == int(prop):
            return 0
        shown = round(prop, 2)
        return 3 if shown == int(shown) else 1 if prop == round(prop, 1) else 2
