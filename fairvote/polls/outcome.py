"""A result as one reader may see it. Pages and API get every figure from here.

The organizer sees everyone. So does a member if the poll's ratings are public; otherwise they see
their own figures, and counts. Nothing is read from the ratings as they are now, only from those
that the result was computed from.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from allocation.report import Report
from allocation.rules import RULES, Rule

from .cards import Card, Item
from .circumstances import Circumstances
from .models import Member, Poll
from .operations.reading import Solved, ask_why_not
from .scales import figure

# What every member may read. A field that is added to the report stays private until it is listed.
SHARED_FIELDS = (
    *("rule", "optimal", "pareto_optimal", "stopped", "gap", "served_gap", "shares_impossible"),
    *("k", "voters", "turns", "selected", "order", "counts"),
    *("popular_tied", "suggested_rule", "tie", "tie_settled"),
)


@dataclass(frozen=True)
class Effect:
    name: str
    now: float
    then: float


@dataclass(frozen=True)
class Comparison:
    """Another list beside the picks. Only members whom the reader may see are named."""

    #: As `allocation.report.change` gives it.
    change: dict[str, Any]
    #: What the reader would get, unless every list is the same to them.
    own: Effect | None
    #: Those most affected come first.
    gainers: list[Effect]
    losers: list[Effect]


@dataclass(frozen=True)
class WhyNot:
    """The best list that holds a left-out item, judged as in `allocation.explain.WhyNot`.

    Where there is no list to compare, the verdict is `vetoed`, `all_pinned` or `ratings_deleted`.
    """

    verdict: str
    reason: str | None = None
    comparison: Comparison | None = None


class Outcome:
    def __init__(self, poll: Poll, solved: Solved, *, reader: Member | None) -> None:
        """A `reader` of None is the organizer."""
        self._poll = poll
        self._solved = solved
        self._reader_id = reader and reader.pk
        self.sees_all = reader is None or poll.ratings_public
        self.circumstances = Circumstances(poll, solved.snapshot)
        self.version = solved.version
        self.is_automatic = solved.snapshot["rule"] == "auto"
        self.unit = solved.snapshot.get("unit", 1)
        self.max_rating = figure(solved.snapshot["max_rating"], self.unit)
        self.rule = RULES[solved.report["rule"]]

    @cached_property
    def report(self) -> Report:
        """The solver's report without what the reader may not see, and the poll's state."""
        whole = self._solved.report
        members = self._solved.snapshot["members"]
        state = {
            "live": self._poll.is_open,
            "rule_changed_late": self._poll.rule_changed_late,
            "pinned": [item.name for item in self.items if item.is_pinned],
            "vetoed": [item.name for item in self.items if item.is_vetoed],
            "entered_by_organizer": sum(member["entered_by_organizer"] for member in members),
            "ratings_deleted": self._solved.ratings_deleted,
        }
        if self.sees_all:
            return {**whole, **state}
        shown = {"popular", "tie", whole["suggested_rule"]}

        def only_shown(by_name: dict[str, Any]) -> dict[str, Any]:
            return {name: each for name, each in by_name.items() if name in shown}

        return {
            **{field: whole[field] for field in SHARED_FIELDS},
            "rules": only_shown(whole["rules"]),
            "members": [
                {**card.shares, "utility_under": only_shown(card.shares["utility_under"])}
                for card in self.cards
            ],
            **state,
        }

    @cached_property
    def totals(self) -> dict[str, int]:
        members, report = self._solved.snapshot["members"], self._solved.report
        return {
            "members": len(members),
            "served": report["voters"] - report["counts"]["nothing"],
            "left_out": len(self.items) - report["k"],
        }

    @property
    def has_shares(self) -> bool:
        """Whether shares say anything: turns go round, among several people, with a choice."""
        return bool(self.report["turns"] and self.report["voters"] > 1 and self.totals["left_out"])

    @cached_property
    def items(self) -> list[Item]:
        snapshot = self._solved.snapshot
        pins, vetoes = set(snapshot["include"]), set(snapshot["exclude"])
        return [
            Item(
                **each, column=column, is_pinned=each["id"] in pins, is_vetoed=each["id"] in vetoes
            )
            for column, each in enumerate(snapshot["items"])
        ]

    @property
    def is_restricted(self) -> bool:
        """Whether pins or vetoes ruled some lists out."""
        return bool(self.report["pinned"] or self.report["vetoed"])

    @cached_property
    def picks(self) -> list[Item]:
        """In their fair order."""
        named = {item.name: item for item in self.items}
        return [named[name] for name in self._solved.report["order"]]

    @cached_property
    def cards(self) -> list[Card]:
        """The cards that the reader may see."""
        pairs = zip(self._solved.snapshot["members"], self._solved.report["members"], strict=True)
        cards = (
            Card(
                member,
                shares,
                row,
                member["id"] == self._reader_id,
                self.items,
                self.picks,
                self.unit,
            )
            for row, (member, shares) in enumerate(pairs)
        )
        return [card for card in cards if card.is_reader or self.sees_all]

    @cached_property
    def own(self) -> Card | None:
        return next((card for card in self.cards if card.is_reader), None)

    @cached_property
    def left_out(self) -> list[tuple[Item, float | None]]:
        """Each with the reader's rating of it, or for the organizer its total; highest first."""
        picked = {pick.id for pick in self.picks}
        items = [item for item in self.items if item.id not in picked]
        figures: list[int | None] = [None] * len(self.items)
        if self.own:
            figures = self.own.member["ratings"]
        elif self._reader_id is None:
            columns = zip(*(card.member["ratings"] for card in self.cards), strict=True)
            figures = [sum(filter(None, column)) for column in columns]
        shown = [steps and figure(steps, self.unit) for steps in figures]
        pairs = [(item, shown[item.column]) for item in items]
        return sorted(pairs, key=lambda pair: -(pair[1] or 0))

    @cached_property
    def popular(self) -> Comparison | None:
        """What an ordinary poll would pick, where that differs."""
        other = self.report["rules"].get("popular")
        return self._under("popular", other) if other and other["added"] else None

    @cached_property
    def tie(self) -> Comparison | None:
        return self._under("tie", self.report["tie"]) if self.report["tie"] else None

    @cached_property
    def suggestion(self) -> tuple[Rule, Comparison] | None:
        name = self.report["suggested_rule"]
        return (RULES[name], self._under(name, self.report["rules"][name])) if name else None

    @cached_property
    def other_rules(self) -> list[tuple[Rule, Comparison]]:
        rules = self.report["rules"]
        # The table gives the order, which PostgreSQL does not keep in stored JSON.
        return [(r, self._under(name, rules[name])) for name, r in RULES.items() if name in rules]

    @property
    def rules_cut_short(self) -> bool:
        """Whether time ran out on any of the other rules, or before it."""
        others = self._solved.report["rules"]
        missing = RULES.keys() - {"auto", "nash-rrs", self.rule.name, *others}
        return bool(missing) or any(other["stopped"] for other in others.values())

    def why_not(self, item: Item) -> WhyNot:
        if item.is_vetoed:
            return WhyNot("vetoed")
        if len(self.report["pinned"]) == self.report["k"]:
            return WhyNot("all_pinned")
        if self.report["ratings_deleted"]:
            return WhyNot("ratings_deleted")
        answer = ask_why_not(self._solved, item.name)
        utilities = answer["utilities"]
        comparison = self._compare(answer["change"], lambda card: utilities[card.row])
        return WhyNot(answer["verdict"], answer["reason"], comparison)

    def _under(self, name: str, change: dict[str, Any]) -> Comparison:
        return self._compare(change, lambda card: card.shares["utility_under"][name])

    def _compare(self, change: dict[str, Any], utility: Callable[[Card], float]) -> Comparison:
        def effect(card: Card) -> Effect:
            return Effect(card.name, card.shares["utility"], utility(card))

        named = [effect(card) for card in self.cards] if self.sees_all else []
        return Comparison(
            change=change,
            own=effect(self.own) if self.own and not self.own.shares["indifferent"] else None,
            gainers=sorted((e for e in named if e.then > e.now), key=lambda e: e.now / e.then),
            losers=sorted((e for e in named if e.then < e.now), key=lambda e: e.then / e.now),
        )
