"""One member's part of a result. Every figure follows from their own ratings and the picks."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from allocation.report_types import MemberReport
from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.kinds import PRIVATE
from fairvote.polls.scales import figure
from fairvote.polls.snapshot import MemberEntry

from .season import Turn

if TYPE_CHECKING:
    from .result import Outcome


def percent_of(part: float, whole: float) -> int:
    """A rounded percentage that is 0 only for nothing, and 100 only for the whole."""
    exact = 100 * part / (whole or 1)
    return min(max(math.floor(exact + 0.5), 1), 99) if 0 < exact < 100 else int(exact)


@dataclass(frozen=True, kw_only=True)
class Item(ItemDraft):
    id: int
    #: The item's index in each member's list of ratings.
    column: int
    is_pinned: bool
    is_vetoed: bool
    #: The name of the member who gets the item, where things are shared out.
    owner: str

    @property
    def label(self) -> str:
        return PRIVATE.label_pick(self.name, self.owner) if self.owner else str(self)


@dataclass(frozen=True)
class Envy:
    """Someone whose items a member would rather have, all by that member's own ratings."""

    name: str
    worth: float
    #: The best of that person's items, and what the rest of them are worth.
    item: Item
    rest: float


@dataclass(frozen=True)
class Card:
    outcome: "Outcome"
    #: The member's index in the snapshot.
    row: int
    member: MemberEntry
    shares: MemberReport

    @property
    def is_reader(self) -> bool:
        return self.outcome.viewer.is_member(self.member["id"])

    @cached_property
    def picks(self) -> list[Item]:
        """The picks that count for the member. Where things are shared out, only their own do."""
        return [pick for pick in self.outcome.picks if pick.owner in ("", self.name)]

    @cached_property
    def turn(self) -> Turn | None:
        return self.outcome.turns.of(self.member["id"])

    @property
    def has_turns(self) -> bool:
        """Whether taking turns, or a part of the budget, guarantees the member anything."""
        return bool(self.shares["rrs"])

    @property
    def has_shares(self) -> bool:
        """Whether the member's shares are worth showing."""
        return self.has_turns and self.outcome.is_contested

    @property
    def turns(self) -> range:
        """The places in `rated_ideal`, from 1, that add up to what taking turns guarantees."""
        return self.outcome.kind.turns(
            self.outcome.report["voters"], len(self.outcome.items), len(self.picks)
        )

    @property
    def name(self) -> str:
        return self.member["name"]

    @property
    def answered(self) -> bool:
        return any(rating is not None for rating in self.member["ratings"])

    def rating(self, item: Item) -> float | None:
        steps = self.member["ratings"][item.column]
        return steps and figure(steps, self.outcome.unit)

    @property
    def rated_picks(self) -> list[tuple[Item, float | None]]:
        return [(pick, self.rating(pick)) for pick in self.picks]

    @property
    def rated_ideal(self) -> list[tuple[Item, float | None]]:
        """The list that the member would choose alone: any pins, then their best allowed items.

        Items that they rated 0 are left out.
        """
        picked = {pick.id for pick in self.picks}
        ranked = sorted(
            (item for item in self.outcome.items if not item.is_vetoed),
            key=lambda item: (item.is_pinned, self.rating(item) or 0, item.id in picked),
            reverse=True,
        )
        if (ideal := self.outcome.kind.ideal_list(ranked, len(self.picks))) is None:
            return self._searched(self.shares["personal_best"])
        return [(item, self.rating(item)) for item in ideal if self.rating(item)]

    @property
    def rated_part(self) -> list[tuple[Item, float | None]]:
        """The best items that an equal part of the budget would buy the member."""
        outcome = self.outcome
        return self._searched(self.shares["rrs"], outcome.equal_part) if outcome.budget else []

    def _searched(self, worth: float, budget: int | None = None) -> list[tuple[Item, float | None]]:
        """Search for the member's best list. Empty if none of this `worth` is found in time."""
        names = set(self.outcome.best_alone(self, budget)) if worth else set()
        items = [item for item in self.outcome.items if item.name in names and self.rating(item)]
        if figure(sum(map(self._steps, items)), self.outcome.unit) != worth:
            return []
        return [(item, self.rating(item)) for item in sorted(items, key=self._steps, reverse=True)]

    def _steps(self, item: Item) -> int:
        return self.member["ratings"][item.column] or 0

    @cached_property
    def envy(self) -> Envy | None:
        """Whom the member envies most once that person's best item is set aside, if anyone."""
        bundles = defaultdict(list)
        for item in self.outcome.items:
            bundles[item.owner].append(item)
        own, found = sum(map(self._steps, self.picks)), []
        for owner, items in bundles.items():
            worth, best = sum(map(self._steps, items)), max(items, key=self._steps)
            if worth > own:
                rest = figure(worth - self._steps(best), self.outcome.unit)
                found.append(Envy(owner, figure(worth, self.outcome.unit), best, rest))
        return max(found, key=lambda envy: envy.rest, default=None)

    @cached_property
    def best_picks(self) -> list[Item]:
        """The picks from the member's highest rating down."""
        return sorted(self.picks, key=self._steps, reverse=True)

    @property
    def loved(self) -> list[Item]:
        """The picks that the member loves, which are the ones that they rated highest."""
        return self.best_picks[: self.shares["loved_picks"]]

    @property
    def loved_names(self) -> list[str]:
        return [pick.name if pick.owner else pick.label for pick in self.loved]

    @property
    def owed_picks(self) -> list[Item]:
        return [pick for pick in self.loved if pick.name in self.outcome.report["owed"]]

    @property
    def loves_by_default(self) -> bool:
        """Whether their loved picks count as that only because a veto took their favorites."""
        return bool(self.loved) and 5 * self._steps(self.loved[0]) < 4 * max(
            map(self._steps, self.outcome.items)
        )

    @property
    def best_rating(self) -> float:
        """Their highest rating of any pick."""
        return figure(max(map(self._steps, self.picks), default=0), self.outcome.unit)

    @cached_property
    def swap(self) -> dict[str, Any] | None:
        """The member's best swap, with their ratings of the items in it."""
        swap = self.shares["swap"]
        if swap is None:
            return None
        question = swap.get("question", "")
        ratings = {
            (item.question, item.name): self.rating(item) or 0 for item in self.outcome.items
        }
        if self.outcome.kind.has_owners:
            return {**swap, "add_rating": ratings["", question]}
        drop, add = ratings[question, swap["drop"]], ratings[question, swap["add"]]
        return {**swap, "drop_rating": drop, "add_rating": add}

    @property
    def mark(self) -> float:
        """The member's utility as an exact percentage of their personal best."""
        return float(min(100 * self.shares["utility"] / (self.shares["personal_best"] or 1), 100))

    @property
    def bar(self) -> dict[str, float]:
        """Each figure as a percentage of the largest."""
        figures = {n: self.shares[n] for n in ("utility", "rrs", "prop", "personal_best")}
        largest = max(figures.values()) or 1
        return {name: 100 * value / largest for name, value in figures.items()}

    @property
    def percent(self) -> int:
        return percent_of(self.shares["utility"], self.shares["personal_best"])

    @property
    def prop_decimals(self) -> int:
        """The decimals to show of the proportional share, so that 5.002 does not read as 5."""
        prop = self.shares["prop"]
        if prop == int(prop):
            return 0
        shown = round(prop, 2)
        return 3 if shown == int(shown) else 1 if prop == round(prop, 1) else 2
