"""Which parts of a result's report a member may read."""

from typing import Any

from allocation.report import Report
from allocation.rules import POPULAR

# The report's fields that every member may read. A new field stays private until it is listed.
SHARED_FIELDS = (
    *("rule", "optimal", "pareto_optimal", "stopped", "gap", "served_gap", "shares_impossible"),
    *("k", "voters", "turns", "selected", "order", "counts"),
    *("popular_tied", "suggested_rule", "tie", "tie_settled"),
    *("kind", "budget", "quotas", "questions"),
    *("groups_impossible", "meets_ejr", "owed", "history"),
)


def for_one_member(whole: Report, own: dict[str, Any] | None, *, hides_moves: bool) -> Report:
    """The report where ratings are private: counts, and the reader's `own` entry if any."""
    shown = {"tie"} if hides_moves else {POPULAR.name, "tie", whole["suggested_rule"]}

    def only_shown(by_name: dict[str, Any]) -> dict[str, Any]:
        return {name: each for name, each in by_name.items() if name in {*shown, "without_history"}}

    return {
        **{field: whole[field] for field in SHARED_FIELDS if field in whole},
        **_groups_as_shown(whole, own or {}),
        "tie": whole["tie"] and (without_moves(whole["tie"]) if hides_moves else whole["tie"]),
        "tied": None if hides_moves else whole.get("tied"),
        "rules": {
            name: other | _groups_as_shown(other, {})
            for name, other in only_shown(whole["rules"]).items()
        },
        "members": [own | {"utility_under": only_shown(own["utility_under"])}] if own else [],
    }


def without_standings(whole: Report, own: dict[str, Any] | None) -> Report:
    """The report of a public round that counted private ones: nobody else's say and wait."""
    members = [
        each if each is own else {f: v for f, v in each.items() if f not in ("say", "waited")}
        for each in whole["members"]
    ]
    return whole | {"members": members}


def without_moves(change: dict[str, Any]) -> dict[str, Any]:
    """Showing who would get an item in another list would reveal how that person rated it."""
    return change | {"questions": [], "added": [], "dropped": []}


def _groups_as_shown(whole: Report, own: dict[str, Any]) -> Report:
    """The checks for groups. Which items a group wants is told only to its own members."""
    shown: Report = {field: whole[field] for field in ("unrepresented", "core") if field in whole}
    if shown.get("unrepresented") and not own.get("unrepresented"):
        shown["unrepresented"] = shown["unrepresented"] | {"item": None}
    if shown.get("core") and not own.get("blocks"):
        shown["core"] = shown["core"] | {"items": []}
    return shown
