"""A result as one viewer may see it. Pages, API and downloads get every figure from here.

Nothing is read from the ratings as they are now, only from those that the result was computed from.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

from allocation.report_types import Change, Obstacle, is_comparison_cut_short
from allocation.rules import POPULAR, RULES, Rule, rules_for
from fairvote.polls.kinds import QUOTAS, kind_of
from fairvote.polls.models import PickDate, Poll
from fairvote.polls.money import in_cents
from fairvote.polls.operations.results import Solved, ask_best_alone, ask_why_not
from fairvote.polls.policy import Viewer, all_see_comparisons, privacy_of
from fairvote.polls.scales import BallotStyle, figure
from fairvote.polls.snapshot import labels

from .member_card import Card, Item
from .notices import Circumstances
from .picks import by_date, dates_of
from .result_privacy import Redaction, ShownReport
from .season import Turns


@dataclass(frozen=True)
class Effect:
    name: str
    now: float
    then: float


@dataclass(frozen=True)
class Comparison:
    """Another list beside the picks. Only members whom the reader may see are named."""

    change: Change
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
    With secret ballots, no list is compared and the verdict is `secret`.
    """

    verdict: str
    reason: str | None = None
    comparison: Comparison | None = None
    obstacle: Obstacle | None = None
    #: A label for the item, answer or owner that was asked about.
    label: str = ""


class Outcome:
    def __init__(self, poll: Poll, solved: Solved, viewer: Viewer) -> None:
        self._poll, self._solved, self.viewer = poll, solved, viewer
        self._shown = Redaction(poll, solved, viewer)
        self.shows_everyone = self._shown.shows_all
        self.may_switch_rule = viewer.is_organizer and self.shows_everyone
        self.is_public = privacy_of(poll) == "public"
        self.circumstances = Circumstances(poll, solved.snapshot, viewer)
        self.turns = Turns(poll, solved.snapshot, viewer, self._shown.shows_standing_of)
        self.version = solved.version
        self.is_automatic = RULES[solved.snapshot["rule"]].is_automatic
        self.unit = solved.snapshot.get("unit", 1)
        self.max_rating = figure(solved.snapshot["max_rating"], self.unit)
        self.has_ticks = poll.ballot_style == BallotStyle.TICKS
        self.is_later_round = poll.previous_id is not None
        self.kind = kind_of(solved.snapshot)
        self._rules = rules_for(self.kind.name)
        #: The kind whose sentences tell the result. A mix without limits needs none of its own.
        self.wording = (
            "" if self.kind is QUOTAS and "quotas" not in solved.report else self.kind.name
        )
        self.rule = self._rules[solved.report["rule"]]
        self.currency = solved.snapshot.get("currency", "")
        #: The budget in cents. `spent`, `unspent` and `equal_part` are in cents too.
        self.budget = solved.snapshot.get("budget_cents", 0)
        self.spent = in_cents(solved.report["budget"]["spent"]) if self.budget else 0
        self.unspent = self.budget - self.spent
        self.equal_part = self.budget // solved.report["voters"]

    @cached_property
    def report(self) -> ShownReport:
        entered = sum(each["entered_by_organizer"] for each in self._solved.snapshot["members"])
        state = {
            "live": self._poll.is_open,
            "rule_changed_late": self._poll.rule_changed_late,
            "pinned": [item.name for item in self.items if item.is_pinned],
            "vetoed": [item.name for item in self.items if item.is_vetoed],
            "renamed": [
                {"name": str(good), "from": good.renamed_from}
                for good in self.circumstances.renamed
            ],
            "entered_by_organizer": entered if self._shown.shows_counts else 0,
            "ratings_deleted": self._solved.ratings_deleted,
            "counts_hidden": not self._shown.shows_comparisons,
        }
        return cast(ShownReport, self._shown.report() | state)

    @cached_property
    def totals(self) -> dict[str, int]:
        members, report = self._solved.snapshot["members"], self.report
        return {
            "members": len(members),
            "unloved": report["voters"] - (report["counts"]["loved"] or 0),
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
        return self._shown.has_turns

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
        """The cards that the viewer may see."""
        pairs = zip(self._shown.ballots.items(), self.report["members"], strict=True)
        return [Card(self, row, member, shares) for (row, member), shares in pairs]

    def best_alone(self, card: Card, budget: int | None) -> list[str]:
        """The names of what a card's member would pick alone, in the poll or with this budget."""
        return ask_best_alone(self._poll, self._solved, card.row, budget)

    @property
    def _named_cards(self) -> list[Card]:
        """Members are named beside a count only where the viewer sees all of them."""
        return self.cards if self.shows_everyone else []

    @property
    def unrepresented_names(self) -> list[str]:
        return [card.name for card in self._named_cards if card.shares["unrepresented"]]

    @property
    def blocking_names(self) -> list[str]:
        return [card.name for card in self._named_cards if card.shares["blocks"]]

    @property
    def departed(self) -> list[tuple[int, str]]:
        """For the organizer: the id and name of whoever has left since, and has no card to see."""
        if self.shows_everyone or not self.viewer.is_organizer:
            return []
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
        elif self.viewer.is_organizer and self.cards:
            columns = zip(*(card.member["ratings"] for card in self.cards), strict=True)
            figures = [sum(filter(None, column)) for column in columns]
        shown = [steps and figure(steps, self.unit) for steps in figures]
        pairs = [(item, shown[item.column]) for item in items]
        return sorted(pairs, key=lambda pair: -(pair[1] or 0))

    @cached_property
    def popular(self) -> Comparison | None:
        """What an ordinary poll would pick, where that differs."""
        other = self.report["rules"].get(POPULAR.name)
        if other and (other["added"] or other["dropped"]):
            return self._under(POPULAR.name, other)
        return None

    @cached_property
    def without_history(self) -> Comparison | None:
        """What would have been picked without the earlier rounds, where that differs."""
        other = self.report["history"]["without"] if "history" in self.report else None
        return self._under("without_history", other) if other and other["added"] else None

    @property
    def was_a_turn(self) -> bool:
        """Whether the earlier rounds decided against those other picks, and no lot did."""
        other, tied = self.without_history, self._solved.report["tied"]
        return bool(other and not (tied and {*tied["names"]} & {*other.added}))

    @cached_property
    def tie(self) -> Comparison | None:
        return self._under("tie", tie) if (tie := self.report["tie"]) else None

    @cached_property
    def tied(self) -> list[tuple[str, bool]]:
        """A label for everything that tied, and whether it was picked."""
        if not self.tie or not (tied := self.report["tied"]):
            return []
        picked = {pick.label for pick in self.picks}
        names = labels(self.kind, tied.get("questions"), tied["names"])
        return [(label, label in picked) for label in names]

    @property
    def tied_labels(self) -> list[str]:
        return [label for label, _is_picked in self.tied]

    @property
    def may_share_tie(self) -> bool:
        """Whether what tied may go into a text for all the members."""
        return all_see_comparisons(self._poll, self.report["voters"])

    @cached_property
    def suggestion(self) -> tuple[Rule, Comparison] | None:
        name = self.report["suggested_rule"]
        return (self._rules[name], self._under(name, self.report["rules"][name])) if name else None

    @cached_property
    def other_rules(self) -> list[tuple[Rule, Comparison]]:
        others = self.report["rules"]
        names = (name for name in self._solved.report["compared"] if name in others)
        return [(self._rules[name], self._under(name, others[name])) for name in names]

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
        ratings = (member["ratings"][item.column] for member in self._solved.snapshot["members"])
        if self.budget and self._shown.shows_comparisons and not any(ratings):
            return WhyNotAnswer("unwanted")
        shown = self._shown.why_not(answer)
        comparison = shown["change"] and self._compare(shown["change"], shown["utilities"])
        return WhyNotAnswer(shown["verdict"], shown["reason"], comparison, label=label)

    def _under(self, name: str, change: Change) -> Comparison:
        cards = (card for card in self.cards if name in card.shares["utility_under"])
        return self._compare(change, {c.row: c.shares["utility_under"][name] for c in cards})

    def _compare(self, change: Change, utilities: dict[int, float]) -> Comparison:
        """`utilities` has what the other list gives each member whom the viewer sees, by row."""

        def effect(card: Card) -> Effect:
            return Effect(card.name, card.shares["utility"], utilities[card.row])

        named, own = list(map(effect, self._named_cards)), self.own
        is_affected = own and own.row in utilities and not own.shares["indifferent"]
        return Comparison(
            change=change,
            own=effect(own) if own and is_affected else None,
            gainers=sorted((e for e in named if e.then > e.now), key=lambda e: e.now / e.then),
            losers=sorted((e for e in named if e.then < e.now), key=lambda e: e.then / e.now),
            added=labels(self.kind, change.get("questions"), change["added"]),
            dropped=labels(self.kind, change.get("questions"), change["dropped"]),
        )
