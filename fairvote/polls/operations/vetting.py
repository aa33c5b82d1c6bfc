"""Judging an export before it is restored. Anyone can write one, so nothing in it is trusted.

The reader has checked its shape. What is left is whether a poll can hold it, and whether its
results follow from its ratings.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation import Result
from allocation.explain import explain
from allocation.explain.deadline import Deadline
from allocation.formats import Reading, verify
from allocation.report import Report, report
from allocation.rules import rule_for
from fairvote.polls.clock import zone_names
from fairvote.polls.limits import MAX_EARLIER_RESULTS, MAX_ITEMS, MAX_RATING
from fairvote.polls.scales import TOP_RATINGS, BallotStyle
from fairvote.polls.snapshot import (
    EXPLAIN_SECONDS,
    Snapshot,
    has_preferences,
    problem_of,
    report_on_picks,
    solve_snapshot,
)

from .items import ItemDraft, detail_problems
from .names import name_problems
from .problems import check
from .storing import size_problems

Entry = dict[str, Any]

MAX_SEED = 2**31 - 1
YEARS = range(1970, 3000)


@dataclass(frozen=True)
class Vetted:
    """One result of an export, with every figure worked out again."""

    #: With the export's own ids.
    snapshot: Snapshot
    closed_at: datetime
    #: None if no rating above 0 is left.
    report: Report | None
    picks: list[str]
    ratings_deleted: bool = False
    note: str = ""


def check_export(export: Entry) -> None:
    """Raises a `ValidationError` keyed by the export's own fields."""
    earlier = export.get("earlier_results", [])
    items = [*export["items"], *(each["item"] for each in export.get("withdrawn", []))]
    is_zone = export.get("time_zone", "UTC") in zone_names()
    rated = [*export["members"], *export.get("withdrawn", [])]
    check(kind=_kind_problems(export), members=size_problems(each["ratings"] for each in rated))
    check(
        title=name_problems([export["title"]]),
        group=name_problems([export["group"]["name"]] if "group" in export else []),
        time_zone=[] if is_zone else [_("Choose a time zone such as Europe/Paris.")],
        created_at=_time_problems(export["created_at"]),
        deadline=_time_problems(export.get("deadline")),
        ballot_style=_style_problems(export),
        **_round_problems({**export, "items": items}),
        earlier_results=_earlier_problems(earlier, {item["id"] for item in items}),
    )


def vet_result(reading: Reading, entry: Entry, field: str, deadline: Deadline) -> Vetted:
    """Solve `entry` again: the export itself, or one of its earlier results.

    Stored picks stand unless they are shown to be wrong, which raises an error about `field`.
    """
    snapshot, stored = _snapshot(entry), entry["result"]
    vetted = Vetted(snapshot, datetime.fromisoformat(entry["closed_at"]), None, [])
    if picks := entry.get("picks_before_deletion"):
        return _after_deletion(replace(vetted, picks=picks), stored, field)
    if not has_preferences(snapshot):
        check(**{field: [_("Nothing is rated above 0, so there is no result.")] if stored else []})
        return vetted
    fresh = solve_snapshot(snapshot, time_limit=deadline.time_limit or 0)
    ratings, instance = problem_of(snapshot)
    verdict = verify(replace(reading, ratings=ratings, export=entry), instance, fresh)
    if verdict is None:
        note = _("The poll was closed without a stored result, so one was computed.")
    elif verdict.outcome == "matches":
        unproved = _("Time ran out before the picks were proved optimal again.")
        note = unproved if stored["optimal"] and not fresh["optimal"] else ""
    elif verdict.outcome in ("tied", "unfinished"):
        is_tie = verdict.outcome == "tied"
        fresh = _with_picks(snapshot, fresh, stored["selected"], deadline, is_tie=is_tie)
        note = f"{verdict.text} {_('The stored picks were kept.')}"
    else:
        advice = _("Nothing was restored. Set “result” to null to have it computed again.")
        raise ValidationError({field: f"{verdict.text} {advice}"})
    return replace(vetted, report=fresh, picks=fresh["order"], note=note)


def _with_picks(
    snapshot: Snapshot, fresh: Report, picks: list[str], deadline: Deadline, *, is_tie: bool
) -> Report:
    """Only a tie with an optimum that was proved here is called optimal."""
    ratings, instance = problem_of(snapshot)
    selected = tuple(j for j, name in enumerate(ratings.items) if name in picks)
    result = Result(
        fresh["rule"],
        selected,
        tuple(instance.utilities(selected).tolist()),
        optimal=is_tie and fresh["optimal"],
        stopped=not is_tie,
        shares_impossible=fresh["shares_impossible"],
    )
    limit = min(deadline.time_limit or 0, EXPLAIN_SECONDS)
    explanation = explain(instance, result, time_limit=limit, seed=snapshot["seed"])
    return report(ratings, instance, result, explanation)


def _after_deletion(vetted: Vetted, stored: Report | None, field: str) -> Vetted:
    snapshot, picks = vetted.snapshot, vetted.picks
    ids = {item["id"] for item in snapshot["items"] if item["name"] in picks}
    is_whole = len(ids) == len(picks) == snapshot["k"] and ids >= set(snapshot["include"])
    if not is_whole or ids & set(snapshot["exclude"]):
        message = _("picks_before_deletion does not keep to the poll's k, pins and vetoes.")
        raise ValidationError({field: message})
    figures = None
    if has_preferences(snapshot):
        rule = rule_for(problem_of(snapshot)[1], (stored or snapshot)["rule"])
        figures = report_on_picks(snapshot, {"rule": rule, "selected": picks, "order": picks})
    note = _("Ratings were deleted after the picks were made, so those could not be checked.")
    return replace(vetted, report=figures, ratings_deleted=True, note=note)


def _snapshot(entry: Entry) -> Snapshot:
    return {
        "k": entry["k"],
        "rule": entry["rule"],
        "max_rating": entry["max_rating"],
        "unit": entry.get("unit", 1),
        "seed": entry["seed"],
        "include": entry.get("include", []),
        "exclude": entry.get("exclude", []),
        "items": [
            {"id": i["id"], "name": i["name"], "note": i.get("note", ""), "link": i.get("link", "")}
            for i in entry["items"]
        ],
        "members": [
            {
                "id": member["id"],
                "name": member["name"],
                "ratings": member["ratings"],
                "entered_by_organizer": member.get("entered_by_organizer", False),
            }
            for member in entry["members"]
        ],
    }


def _kind_problems(export: Entry) -> Iterator[str]:
    for entry in export, *export.get("earlier_results", []):
        if entry.get("kind", "picks") != "picks" or entry.get("quotas"):
            yield _("Only a poll that picks a number of items, without quotas, can be restored.")


def _round_problems(entry: Entry) -> dict[str, Iterator[str]]:
    return {
        "items": _item_problems(entry["items"]),
        "members": name_problems([member["name"] for member in entry["members"]]),
        "max_rating": _excess(entry["max_rating"], MAX_RATING),
        "unit": _excess(entry.get("unit", 1), MAX_RATING),
        "seed": _excess(entry["seed"], MAX_SEED),
        "closed_at": _closing_problems(entry),
    }


def _earlier_problems(earlier: list[Entry], item_ids: set[int]) -> Iterator[str]:
    yield from _excess(len(earlier), MAX_EARLIER_RESULTS)
    for number, entry in enumerate(earlier):
        for field, problems in _round_problems(entry).items():
            yield from (f"[{number}].{field}: {problem}" for problem in problems)
        if not entry["closed_at"]:
            yield f"[{number}].closed_at: {_('A result needs the time of its close.')}"
        for unknown in {item["id"] for item in entry["items"]} - item_ids:
            yield f"[{number}].items: " + _("This poll has no item %(id)d.") % {"id": unknown}


def _item_problems(items: list[Entry]) -> Iterator[str]:
    yield from _excess(len(items), MAX_ITEMS)
    yield from name_problems([item["name"] for item in items])
    for each in items:
        yield from detail_problems(
            ItemDraft(each["name"], each.get("note", ""), each.get("link", ""))
        )


def _style_problems(export: Entry) -> Iterator[str]:
    style, top = export["ballot_style"], export["max_rating"]
    has_parts = export.get("unit", 1) > 1
    if not TOP_RATINGS[style].allow(top) or (has_parts and style != BallotStyle.SLIDER):
        yield _("The style “%(style)s” cannot show this poll's scale.") % {"style": style}


def _closing_problems(entry: Entry) -> Iterator[str]:
    yield from _time_problems(entry["closed_at"])
    if not entry["closed_at"] and (entry["result"] or "picks_before_deletion" in entry):
        yield _("A result needs the time of its close.")


def _time_problems(time: str | None) -> Iterator[str]:
    if time and datetime.fromisoformat(time).year not in YEARS:
        message = _("The year must be from %(first)d to %(last)d.")
        yield message % {"first": YEARS[0], "last": YEARS[-1]}


def _excess(number: int, limit: int) -> Iterator[str]:
    if number > limit:
        yield _("The limit is %(limit)d, and this is %(count)d.") % {
            "limit": limit,
            "count": number,
        }
