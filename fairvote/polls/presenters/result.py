"""A result as one reader may see it. Pages and API get every figure from here.

`Poll.shows_ratings_to` says who sees everyone. Any other reader sees their own figures, and counts
unless the group is small. Nothing is read from the ratings as they are now, only from those that
the result was computed from.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from allocation.report_types import Report, is_comparison_cut_short
from allocation.rules import POPULAR, RULES, Rule, rules_for
from fairvote.polls.kinds import kind_of
from fairvote.polls.models import Member, PickDate, Poll
from fairvote.polls.money import in_cents
from fairvote.polls.operations.results import Solved, ask_best_alone, ask_why_not
from fairvote.polls.scales import figure
from fairvote.polls.snapshot import labels

from .member_card import Card, Item
from .notices import Circumstances
from .picks import by_date, dates_of
from .result_privacy import (
    among_few,
    are_too_few,
    for_one_member,
    without_counts,
    without_moves,
    without_standings,
)
from .season import Turns


@dataclass(frozen=True)
class Effect:
    name: str
    now: float
    then: float


@dataclass(frozen=True)
class Comparison:
    """Another list beside the picks. Only members whom the reader may see are named."""

    #: The difference from the picks, as `allocation.report.change` gives it.
    change: dict[str, Any]
    #: What the reader would get, unless every list is the same to them.
    own: Effect | None
    #: The members who would gain and lose, with those most affected first.
    gainers: list[Effect]
    losers: list[Effect]
    #: Labels for the items that would come in and go out.
    added: list[str]
    dropped: list[str]

    @property
    def size(self) -> int:
        return max(len(self.added), len(self.dropped))


@dataclass(frozen=True)
class WhyNotAnswer:
    """The best list that holds a left-out item, judged as in `allocation.explain.WhyNot`.

    Where there is no list to compare, the verdict is `vetoed`, `all_pinned`, `ratings_deleted`,
    `unwanted` or `impossible`. The last has an `obstacle`: the budget or some quotas.
    In a small group with private ratings, `no_better` stands for `worse`, `tie` and `unwanted`.
    In a small group with secret ballots, no list is compared and the verdict is `secret`.
    """

    verdict: str
    reason: str | None = None
    comparison: Comparison | None = None
    obstacle: dict[str, Any] | None = None
    #: A label for the item, answer or owner that was asked about.
    label: str = ""


class Outcome:
    def __init__(self, poll: Poll, solved: Solved, *, reader: Member | None) -> None:
        """A `reader` of None is the organizer."""
        self._poll = poll
        self._solved = solved
        self._reader_id = reader and reader.pk
        self.sees_all = poll.shows_ratings_to(reader)
        self.circumstances = Circumstances(poll, solved.snapshot)
        self.turns = Turns(poll, solved.snapshot, reader)
        self.version = solved.version
        self.is_automatic = RULES[solved.snapshot["rule"]].is_automatic
        self.unit = solved.snapshot.get("unit", 1)
        self.max_rating = figure(solved.snapshot["max_rating"], self.unit)
        self.kind = kind_of(solved.snapshot)
        self._rules = rules_for(self.kind.name)
        self.rule = self._rules[solved.report["rule"]]
        self.currency = solved.snapshot.get("currency", "")
        #: The budget in cents. `spent`, `unspent` and `equal_part` are in cents too.
        self.budget = solved.snapshot.get("budget_cents", 0)
        self.spent = in_cents(solved.report["budget"]["spent"]) if self.budget else 0
        self.unspent = self.budget - self.spent
        self.equal_part = self.budget // solved.report["voters"]
        self._hides_moves = self.kind.has_owners and not self.sees_all

    @cached_property
    def hides_counts(self) -> bool:
        """Whether the reader could work out others' ratings from the counts of a comparison."""
        voters = self._solved.report["voters"]
        if self._reader_id is None:  # The organizer may be one of the voters, or may not.
            return not self.sees_all and (are_too_few(voters) or are_too_few(voters - 1))
        is_voter = bool(self.own and not self.own.shares["indifferent"])
        return not self.sees_all and are_too_few(voters - is_voter)

    @property
    def may_share_tie(self) -> bool:
        """Whether what tied may go into a text for all the members."""
        return self._poll.ratings_public or not are_too_few(self._solved.report["voters"] - 1)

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
            "renamed": [
                {"name": str(good), "from": good.renamed_from}
                for good in self.circumstances.renamed
            ],
            "entered_by_organizer": sum(member["entered_by_organizer"] for member in members),
            "ratings_deleted": self._solved.ratings_deleted,
            "counts_hidden": self.hides_counts,
        }
        own = self.own.shares if self.own else None
        if not self.sees_all:
            whole = for_one_member(whole, own, hides_moves=self._hides_moves)
            whole = among_few(whole) if self.hides_counts else whole
        elif "history" in whole and not self.turns.sees_all:
            whole = without_standings(whole, own)
        return whole | state

    @cached_property
    def totals(self) -> dict[str, int]:
        members, report = self._solved.snapshot["members"], self._solved.report
        return {
            "members": len(members),
            "unloved": report["voters"] - report["counts"]["loved"],
            # So many members who love the same item are owed a pick.
            "group_size": -(-report["voters"] // (report["k"] or 1)),
            "picks": len(self.picks),
            "empty_handed": len(members) - len(self.bundles),
        }

    @property
    def has_choice(self) -> bool:
        return len(self.items) > len(self.picks) or self.kind.has_owners

    @property
    def is_contested(self) -> bool:
        return self.has_choice and self.report["voters"] > 1

    @cached_property
    def has_turns(self) -> bool:
        """Whether taking turns guarantees something to everyone who wants anything."""
        if self._poll.secret_ballots:  # The answer must not change when a member is erased.
            return bool(self._solved.report["turns"])
        return all(each["rrs"] or each["indifferent"] for each in self._solved.report["members"])

    @property
    def has_shares(self) -> bool:
        """Whether shares are worth showing: several people, a real choice, and a share for each."""
        return self.has_turns and self.is_contested

    @cached_property
    def items(self) -> list[Item]:
        snapshot = self._solved.snapshot
        pins, vetoes = set(snapshot["include"]), set(snapshot["exclude"])
        owners = self._solved.report["selected"] if self.kind.has_owners else None
        return [
            Item(
                *(each["name"], each["note"], each["link"]),
                id=each["id"],
                column=column,
                is_pinned=each["id"] in pins,
                is_vetoed=each["id"] in vetoes,
                cost=each.get("cost_cents"),
                categories=each.get("categories", []),
                question=each.get("question", ""),
                owner=owners[column] if owners else "",
            )
            for column, each in enumerate(snapshot["items"])
        ]

    @property
    def is_restricted(self) -> bool:
        """Whether pins or vetoes ruled some lists out."""
        return bool(self.report["pinned"] or self.report["vetoed"])

    @cached_property
    def picks(self) -> list[Item]:
        """The picks, in their fair order if any. Where things are shared out, every item is one."""
        if self.kind.has_owners:
            return self.items
        report = self._solved.report
        named = {(item.question, item.name): item for item in self.items}
        names = report["order"] or report["selected"]
        questions = report.get("questions", [""] * len(names))
        return [named[place] for place in zip(questions, names, strict=True)]

    @cached_property
    def dated_picks(self) -> list[tuple[Item, PickDate | None]]:
        dates = dates_of(self._poll)
        return by_date([(pick, dates.get(pick.id)) for pick in self.picks])

    @property
    def is_in_fair_order(self) -> bool:
        return [pick for pick, _date in self.dated_picks] == self.picks

    @cached_property
    def bundles(self) -> list[tuple[str, list[Item]]]:
        """Where things are shared out: each member who gets any, with their items."""
        owned: dict[str, list[Item]] = {m["name"]: [] for m in self._solved.snapshot["members"]}
        for item in self.items:
            if item.owner:
                owned[item.owner].append(item)
        return [(name, items) for name, items in owned.items() if items]

    @cached_property
    def cards(self) -> list[Card]:
        """The cards that the reader may see."""
        pairs = zip(self._solved.snapshot["members"], self._solved.report["members"], strict=True)
        owned = dict(self.bundles)
        cards = (
            Card(
                member,
                shares,
                row,
                member["id"] == self._reader_id,
                self.items,
                owned.get(member["name"], []) if self.kind.has_owners else self.picks,
                self._solved.snapshot,
                self.kind,
                self._solved.report["voters"],
                self.turns,
                partial(ask_best_alone, self._poll, self._solved),
            )
            for row, (member, shares) in enumerate(pairs)
        )
        return [card for card in cards if card.is_reader or self.sees_all]

    @property
    def unrepresented_names(self) -> list[str]:
        """The members behind a broken claim, for a reader who may see everyone."""
        return [card.name for card in self.cards if self.sees_all and card.shares["unrepresented"]]

    @property
    def blocking_names(self) -> list[str]:
        return [card.name for card in self.cards if self.sees_all and card.shares.get("blocks")]

    @property
    def departed(self) -> list[tuple[int, str]]:
        """The id and name of each member in the result who has left the group since."""
        members, gone = self._solved.snapshot["members"], self.circumstances.removed
        return [(member["id"], member["name"]) for member in members if member["id"] in gone]

    @cached_property
    def own(self) -> Card | None:
        return next((card for card in self.cards if card.is_reader), None)

    def is_left_out(self, item: Item) -> bool:
        """Whether the item was not picked or, if things are shared out, went to another member."""
        if self.kind.has_owners:
            return self.own is not None and item.owner != self.own.name
        return item.id not in self._picked

    @cached_property
    def _picked(self) -> set[int]:
        return {pick.id for pick in self.picks}

    @cached_property
    def left_out(self) -> list[tuple[Item, float | None]]:
        """The left-out items, best first, with the reader's rating or for the organizer the sum."""
        items = [item for item in self.items if self.is_left_out(item)]
        figures: list[int | None] = [None] * len(self.items)
        if self.own:
            figures = self.own.member["ratings"]
        elif self._reader_id is None and self.sees_all:
            columns = zip(*(card.member["ratings"] for card in self.cards), strict=True)
            figures = [sum(filter(None, column)) for column in columns]
        shown = [steps and figure(steps, self.unit) for steps in figures]
        pairs = [(item, shown[item.column]) for item in items]
        return sorted(pairs, key=lambda pair: -(pair[1] or 0))

    @cached_property
    def popular(self) -> Comparison | None:
        """What an ordinary poll would pick, where that differs."""
        other = self.report["rules"].get(POPULAR.name)
        differs = other and (other["added"] or other["dropped"])
        return self._under(POPULAR.name, other) if differs else None

    @cached_property
    def without_history(self) -> Comparison | None:
        """What would have been picked without the earlier rounds, where that differs."""
        other = self.report.get("history", {}).get("without")
        return self._under("without_history", other) if other and other["added"] else None

    @property
    def was_a_turn(self) -> bool:
        """Whether the earlier rounds decided against those other picks, and no lot did."""
        tied = self._solved.report.get("tied") or {"names": []}
        return bool(
            self.without_history and {*tied["names"]}.isdisjoint(self.without_history.added)
        )

    @cached_property
    def tie(self) -> Comparison | None:
        return self._under("tie", self.report["tie"]) if self.report["tie"] else None

    @cached_property
    def tied(self) -> list[tuple[str, bool]]:
        """A label for everything that tied, and whether it was picked."""
        if not self.tie or not (tied := self.report.get("tied")):
            return []
        picked = {pick.label for pick in self.picks}
        names = labels(self.kind, tied.get("questions"), tied["names"])
        return [(label, label in picked) for label in names]

    @property
    def tied_labels(self) -> list[str]:
        return [label for label, _is_picked in self.tied]

    @cached_property
    def suggestion(self) -> tuple[Rule, Comparison] | None:
        name = self.report["suggested_rule"]
        return (self._rules[name], self._under(name, self.report["rules"][name])) if name else None

    @cached_property
    def other_rules(self) -> list[tuple[Rule, Comparison]]:
        rules = self.report["rules"]
        # Take the order from the list of rules, since PostgreSQL reorders the keys of stored JSON.
        compared = (rule for rule in self._rules.values() if rule.name in rules)
        return [(rule, self._under(rule.name, rules[rule.name])) for rule in compared]

    @property
    def rules_cut_short(self) -> bool:
        """Whether time ran out while any of the other rules was solved, or before its turn."""
        return is_comparison_cut_short(self._solved.report)

    def why_not(self, item: Item) -> WhyNotAnswer | None:
        """Explain why an item was left out. Returns None while the answer is being worked out."""
        if item.is_vetoed:
            return WhyNotAnswer("vetoed")
        if len(self.report["pinned"]) == self.report["k"]:
            return WhyNotAnswer("all_pinned")
        if self.report["ratings_deleted"]:
            return WhyNotAnswer("ratings_deleted")
        name, question = item.name, item.question
        if self.own and item.owner:
            name, question = self.own.name, item.name
        [label] = labels(self.kind, [question], [name])
        if (answer := ask_why_not(self._poll, self._solved, name, question)) is None:
            return None
        if obstacle := answer["obstacle"]:
            return WhyNotAnswer(answer["verdict"], answer["reason"], obstacle=obstacle, label=label)
        if self._poll.secret_ballots and self.hides_counts:
            return WhyNotAnswer("secret", label=label)
        ratings = (member["ratings"][item.column] for member in self._solved.snapshot["members"])
        if self.budget and not any(ratings) and not self.hides_counts:
            return WhyNotAnswer("unwanted")
        utilities = answer["utilities"]
        change = without_moves(answer["change"]) if self._hides_moves else answer["change"]
        verdict, reason = answer["verdict"], answer["reason"]
        if self.hides_counts:
            change, reason = without_counts(change), None
            verdict = "no_better" if verdict in ("worse", "tie") else verdict
        comparison = self._compare(change, lambda c: utilities[c.row])
        return WhyNotAnswer(verdict, reason, comparison, label=label)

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
            added=labels(self.kind, change.get("questions"), change["added"]),
            dropped=labels(self.kind, change.get("questions"), change["dropped"]),
        )
