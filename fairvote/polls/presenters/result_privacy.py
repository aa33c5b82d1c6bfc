"""Takes out of a result what `fairvote.polls.policy` does not let one viewer see."""

from functools import cached_property
from typing import Any, cast

from django.core.exceptions import PermissionDenied

from allocation.formats.export.poll_to_instance import standing_of
from allocation.report_types import Report
from allocation.rules import POPULAR
from fairvote.polls import policy
from fairvote.polls.models import Poll
from fairvote.polls.operations.results import Solved
from fairvote.polls.policy import Viewer
from fairvote.polls.seasons import records_before

#: A part of a report, in which a hidden figure may have become None.
Part = dict[str, Any]

# The report's fields that every member may read. A new field stays private until it is listed.
SHARED_FIELDS = (
    *("version", "upgraded_from"),
    *("rule", "optimal", "pareto_optimal", "stopped", "gap", "served_gap", "shares_impossible"),
    *("k", "voters", "turns", "selected", "order", "counts"),
    *("popular_tied", "suggested_rule", "tie", "tie_settled"),
    *("kind", "budget", "quotas", "questions"),
    *("groups_impossible", "meets_ejr", "owed", "history", "levels_proved", "shares_estimated"),
)
#: The fields of a comparison that count members, or are true of all of them.
ABOUT_OTHERS = ("gainers", "losers", "counts", "meets_ejr", "core")
#: The counts of members for whom a guarantee fails. Where counts are hidden, a 0 still shows.
SHORTFALLS = ("below_rrs", "envious")


class ShownReport(Report):
    """A report as one viewer gets it, with the poll's state. A count that is hidden is None."""

    live: bool
    rule_changed_late: bool
    pinned: list[str]
    vetoed: list[str]
    renamed: list[Part]
    entered_by_organizer: int
    ratings_deleted: bool
    counts_hidden: bool


class Redaction:
    def __init__(self, poll: Poll, solved: Solved, viewer: Viewer) -> None:
        if viewer.is_outsider:
            raise PermissionDenied
        self._poll, self._snapshot, self._viewer = poll, solved.snapshot, viewer
        self._whole = cast(Part, solved.report)
        #: The ballots that the viewer may see, by their row. They match the report's `members`.
        self.ballots = {
            row: member
            for row, member in enumerate(solved.snapshot["members"])
            if policy.sees_ratings_of(viewer, poll, member["id"])
        }
        rows = (row for row, member in self.ballots.items() if viewer.is_member(member["id"]))
        self._own_row = next(rows, None)
        self._own: Part = {} if self._own_row is None else self._whole["members"][self._own_row]
        others = self._whole["voters"] - (not self._own.get("indifferent", True))
        self.shows_all = policy.sees_ratings(viewer, poll)
        self.shows_counts = policy.sees_counts(viewer, poll)
        self.shows_comparisons = policy.sees_comparisons(viewer, poll, others)
        self._shows_other_picks = policy.sees_other_picks(viewer, poll)

    @cached_property
    def _shows_standings(self) -> bool:
        poll, rounds = self._poll, self._snapshot.get("earlier_rounds", 0)
        return self.shows_all and policy.sees_standings(
            self._viewer, poll.group, records_before(poll), rounds
        )

    def shows_standing_of(self, member_id: int) -> bool:
        return self._viewer.is_member(member_id) or self._shows_standings

    @property
    def has_turns(self) -> bool:
        """Whether taking turns guarantees something to everyone who wants anything."""
        if not self.shows_counts:  # The answer must not change when a member is erased.
            return bool(self._whole["turns"])
        return all(each["rrs"] or each["indifferent"] for each in self._whole["members"])

    def report(self) -> Part:
        shown = self._whole if self.shows_all else self._for_one_member()
        shown = shown if self.shows_comparisons else _without_comparisons(shown)
        shown = shown if self.shows_counts else _without_counts(shown)
        if "history" in shown:
            pairs = zip(self.ballots, shown["members"], strict=True)
            shown = shown | {"members": [self._with_standing(*pair) for pair in pairs]}
        return dict(shown)

    def why_not(self, answer: Any) -> Part:
        """What is left of an answer that compares a list with the picks."""
        verdict, reason, change = answer["verdict"], answer["reason"], answer["change"]
        if not policy.sees_why_not(self._viewer, self._poll):
            return {"verdict": "secret", "reason": None, "change": None}
        change = change if self._shows_other_picks else _without_picks(change)
        if not self.shows_comparisons:
            change, reason = _without_others(change), None
            verdict = "no_better" if verdict in ("worse", "tie") else verdict
        utilities = {row: answer["utilities"][row] for row in self.ballots}
        return {"verdict": verdict, "reason": reason, "change": change, "utilities": utilities}

    def _for_one_member(self) -> Part:
        """Where ratings are private: counts, a few other lists, and the viewer's own entry."""
        whole, own, has_picks = self._whole, self._own, self._shows_other_picks
        rules = (POPULAR.name, whole["suggested_rule"]) if has_picks else ()

        def only_shown(by_name: Part) -> Part:
            return {n: it for n, it in by_name.items() if n in (*rules, "tie", "without_history")}

        return {
            **{field: whole[field] for field in SHARED_FIELDS if field in whole},
            **_groups_as_shown(whole, own),
            "tie": whole["tie"] and (whole["tie"] if has_picks else _without_picks(whole["tie"])),
            "tied": whole["tied"] if has_picks else None,
            "rules": {
                name: other | _groups_as_shown(other, {})
                for name, other in only_shown(whole["rules"]).items()
            },
            "members": [own | {"utility_under": only_shown(own["utility_under"])}] if own else [],
        }

    def _with_standing(self, row: int, entry: Part) -> Part:
        """A public round may have counted private ones, which others' say and wait tell of."""
        if row != self._own_row:
            return entry if self._shows_standings else _without(entry, "say", "waited")
        standing = standing_of(self._snapshot)
        assert standing
        if policy.sees_own_say(self._viewer, self._poll, standing.members[row], standing.rounds):
            return entry
        return entry | {"say": None}


def _without_comparisons(shown: Part) -> Part:
    """No other list says anything of other members.

    Nor is it said what tied, since items tie when the others rated them as they rated the picks.
    """
    if tie := shown["tie"]:
        cost = {"spent": None} if "spent" in tie else {}  # It would tell which the items are.
        tie = _without_picks(_without_others(tie)) | cost
    members = [
        each | {"utility_under": _without(each["utility_under"], "tie")}
        for each in shown["members"]
    ]
    rules = {name: _without_others(other) for name, other in shown["rules"].items()}
    shown = shown | {"rules": rules, "tie": tie, "tied": None, "members": members}
    if history := shown.get("history"):
        shown["history"] = history | {"without": _without_others(history["without"])}
    return shown


def _without_counts(shown: Part) -> Part:
    """Each check still says whether it held, but not for how many members it failed."""
    counts = shown["counts"]
    shown = shown | {
        "counts": {n: 0 if n in SHORTFALLS and not counts[n] else None for n in counts}
    }
    for field, count in ("unrepresented", "members"), ("core", "members"), ("history", "overdue"):
        if shown.get(field) and shown[field][count]:
            shown[field] = shown[field] | {count: None}
    return shown


def _without_others(change: Part) -> Part:
    return {field: None if field in ABOUT_OTHERS else value for field, value in change.items()}


def _without_picks(change: Part) -> Part:
    return change | {"questions": [], "added": [], "dropped": []}


def _without(part: Part, *fields: str) -> Part:
    return {field: value for field, value in part.items() if field not in fields}


def _groups_as_shown(whole: Part, own: Part) -> Part:
    """The checks for groups. Which items a group wants is told only to its own members."""
    shown: Part = {field: whole[field] for field in ("unrepresented", "core") if field in whole}
    if shown.get("unrepresented") and not own.get("unrepresented"):
        shown["unrepresented"] = shown["unrepresented"] | {"item": None}
    if shown.get("core") and not own.get("blocks"):
        shown["core"] = shown["core"] | {"items": []}
    return shown
