"""Turn a report that an earlier release stored into today's. Nothing else looks at its age.

What that release did not check stays unchecked, unless it follows from the ratings with no search.
"""

from collections.abc import Callable
from typing import Any, cast

from allocation.auditing import loved_counts
from allocation.checks import EJR
from allocation.formats.export.poll_to_instance import Round, problem_of
from allocation.instances.claims import Claims, loved_goods
from allocation.instances.names import Names
from allocation.report import broken_claim
from allocation.report_types import REPORT_VERSION, Report

Stored = dict[str, Any]

#: The rules that each version compared, in their order. Rules that came later must not be added.
FIRST_RULES = ("nash-rrs", "nash", "nash-smooth", "leximin", "leximin-raw", "popular", "greedy")
RULES_FOR_PICKS = {1: FIRST_RULES, 2: ("nash-ejr", *FIRST_RULES)}


def upgrade_report(stored: Any, poll: Callable[[], Round]) -> Report:
    """The `stored` report as it is today. A current one is returned as it is.

    `poll` gives the snapshot or export that it was made from, and is called only if that is needed.
    """
    # Releases 0.1.0 and 0.2.0 wrote no version, and only the second checked groups.
    version = stored.get("version") or (2 if "meets_ejr" in stored else 1)
    if version < 2:
        stored = _with_groups(stored, poll())
    if version < 3:
        stored = stored | {"compared": _compared(stored, version)}
    if version < REPORT_VERSION:
        stored = {"upgraded_from": version} | stored | {"version": REPORT_VERSION}
    return cast(Report, stored)


def report_in(export: Round | None) -> Report | None:
    """The report that an export, or one of its earlier results, holds."""
    if not export or not export["result"]:
        return None
    return upgrade_report(export["result"], lambda: export)


def is_from_first_release(report: Report) -> bool:
    return report.get("upgraded_from") == 1


def _compared(stored: Stored, version: int) -> list[str]:
    rules = RULES_FOR_PICKS[version] if stored.get("kind", "picks") == "picks" else FIRST_RULES
    has_shares = any(each["rrs"] for each in stored["members"]) and not stored["shares_impossible"]
    skipped = {stored["rule"]} if has_shares else {stored["rule"], "nash-rrs"}
    return [name for name in rules if name in stored["rules"] or name not in skipped]


def _with_groups(stored: Stored, poll: Round) -> Stored:
    # Quotas have no part in these figures, and checking that they can be met may take a search.
    ratings, instance = problem_of({**poll, "quotas": []})
    goods, names = instance.goods, Names(ratings, instance)
    picks, has_claims = names.picks(stored), instance.model in EJR.models
    claim = Claims(goods).broken(picks) if has_claims else None
    held, due = loved_counts(loved_goods(goods), picks, goods.turns if has_claims else 0)
    short, unchecked = set(claim.members if claim else ()), {"meets_ejr": None}
    return stored | {
        "groups_impossible": False,
        "counts": stored["counts"] | {"loved": sum(map(bool, held))},
        "meets_ejr": claim is None if has_claims else None,
        "unrepresented": claim and broken_claim(claim, names, instance),
        "core": None,
        "owed": [],
        "rules": {name: other | unchecked for name, other in stored["rules"].items()},
        "tie": stored["tie"] and stored["tie"] | unchecked,
        "tied": None,
        "members": [
            member
            | {"loved_picks": held[i], "loved_due": due[i]}
            | {"unrepresented": i in short, "blocks": False}
            for i, member in enumerate(stored["members"])
        ],
    }
