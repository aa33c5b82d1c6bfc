"""Which parts of a result's report a member may read."""

from typing import Any

from allocation.report_types import Report
from allocation.rules import POPULAR

# The report's fields that every member may read. A new field stays private until it is listed.
SHARED_FIELDS = (
    *("rule", "optimal", "pareto_optimal", "stopped", "gap", "served_gap", "shares_impossible"),
    *("k", "voters", "turns", "selected", "order", "counts"),
    *("popular_tied", "suggested_rule", "tie", "tie_settled"),
    *("kind", "budget", "quotas", "questions"),
    *("groups_impossible", "meets_ejr", "owed", "history", "levels_proved", "shares_estimated"),
)
#: A member who takes themselves out of a count about fewer others can often tell what each rated.
FEWEST_OTHERS = 5
#: The fields of a comparison that count members, or are true of all of them.
ABOUT_OTHERS = ("gainers", "losers", "counts", "meets_ejr", "core")


def are_too_few(others: int) -> bool:
    """Whether counts would identify so many `others` who rated something above 0."""
    return 0 < others < FEWEST_OTHERS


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


def among_few(shown: Report) -> Report:
    """What is left of `for_one_member` in a small group: no comparison says anything of others.

    Nor is it said what tied, since items tie when the others rated them as they rated the picks.
    """
    history, tie = shown.get("history"), shown["tie"]
    return shown | {
        "rules": {name: without_counts(other) for name, other in shown["rules"].items()},
        "tie": tie and _without_items(without_counts(tie)),
        "tied": None,
        "members": [_without_tie(member) for member in shown["members"]],
        **(
            {"history": history | {"without": without_counts(history["without"])}}
            if history
            else {}
        ),
    }


def without_counts(change: dict[str, Any]) -> dict[str, Any]:
    return {field: None if field in ABOUT_OTHERS else value for field, value in change.items()}


def _without_items(change: dict[str, Any]) -> dict[str, Any]:
    """Without the list's items, and without the cost that would tell which they are."""
    return without_moves(change) | ({"spent": None} if "spent" in change else {})


def _without_tie(member: dict[str, Any]) -> dict[str, Any]:
    under = member["utility_under"]
    return member | {"utility_under": {name: under[name] for name in under if name != "tie"}}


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
