"""Checking an export before it is restored. Anyone can write one, so nothing in it is trusted.

The reader has checked its shape. What is left is whether a poll can hold it, and whether its
results follow from its ratings.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError

from allocation import InputError, Result
from allocation.clock import Deadline
from allocation.formats import Reading, is_allowed, problem_of, read_round, verify
from allocation.formats.export.poll_to_instance import standing_of
from allocation.formats.export.upgrade_report import upgrade_report
from allocation.formats.export.verify import rivals_in
from allocation.instances.names import Names
from allocation.messages import joined
from allocation.report import selection
from allocation.report_types import Picks, Report
from allocation.rules import RULES, rule_for
from fairvote.languages.wording import storable_gettext as _
from fairvote.languages.wording import translated
from fairvote.polls.item_draft import ItemEdit, naming_problems
from fairvote.polls.jobs.time_budget import Effort, is_cut_short
from fairvote.polls.kinds import KINDS, Kind, Terms, kind_of
from fairvote.polls.limits import MAX_EARLIER_RESULTS, MAX_ITEMS, MAX_RATING
from fairvote.polls.models import Good, Job
from fairvote.polls.operations.secret_ballots import SECRET, secrecy_problems
from fairvote.polls.rhythm import Every
from fairvote.polls.scales import TOP_RATINGS, BallotStyle
from fairvote.polls.snapshot import (
    Rivals,
    Snapshot,
    explained,
    has_preferences,
    item_entry,
    named_picks,
    report_on_picks,
    solve_snapshot,
    with_terms,
)
from fairvote.polls.time_zones import zone_names
from fairvote.polls.validation import check, choice_problems, name_problems

Entry = dict[str, Any]

MAX_SEED = 2**31 - 1
YEARS = range(1970, 3000)


@dataclass(frozen=True)
class Vetted:
    """One result of an export, with every figure worked out again."""

    #: The snapshot, whose items and members still have the export's ids.
    snapshot: Snapshot
    closed_at: datetime
    #: None if no rating above 0 is left.
    report: Report | None
    picks: list[str]
    ratings_deleted: bool = False
    note: str = ""
    #: The job that a worker must do, because the request had no time for it.
    job: Job.Type | None = None
    job_arguments: tuple[object, ...] = ()


def check_export(export: Entry) -> None:
    """Raise a `ValidationError`, keyed by the export's fields, unless a poll can hold it."""
    earlier = export.get("earlier_results", [])
    items = _all_items(export)
    is_zone = export.get("time_zone", "UTC") in zone_names()
    check(
        title=name_problems([export["title"]]),
        group=name_problems([export["group"]["name"]] if "group" in export else []),
        time_zone=[] if is_zone else [_("Choose a time zone such as Europe/Paris.")],
        created_at=time_problems(export["created_at"]),
        deadline=time_problems(export.get("deadline")),
        rating_starts=time_problems(export.get("rating_starts")),
        schedule=rhythm_problems(export.get("schedule")),
        dates=(
            problem for each in export.get("dates", []) for problem in time_problems(each["at"])
        ),
        nominations=kind_of(export).nomination_problems(export.get("is_nominating", False)),
        secret_ballots=secrecy_problems(**{name: export.get(name, False) for name in SECRET}),
        ballot_style=_style_problems(export),
        **_round_problems({**export, "items": items}),
        earlier_results=_earlier_problems(earlier, {item["id"] for item in items}),
    )
    kinds = {kind_of(each).model for each in [export, *earlier]}
    check(earlier_results=[_("They must be of the poll's own kind.")] if len(kinds) > 1 else [])
    for entry in export, *earlier:
        statuses = statuses_of(entry)
        drafts = [draft_of(item, statuses) for item in entry["items"]]
        terms = terms_of(entry)
        members, unfinished = len(entry["members"]), entry.get("is_nominating", False)
        KINDS[terms.kind].check_terms(terms, drafts, members=members, unfinished=unfinished)


def terms_of(entry: Entry) -> Terms:
    return Terms(
        kind_of({**entry, "items": _all_items(entry)}).name,
        entry.get("k"),
        entry.get("budget_cents"),
        entry.get("currency", ""),
        [{"at_least": 0, "at_most": None} | quota for quota in entry.get("quotas", [])],
    )


def _all_items(entry: Entry) -> list[Entry]:
    return [*entry["items"], *(each["item"] for each in entry.get("withdrawn", []))]


def statuses_of(entry: Entry) -> dict[int, str]:
    """The status of each pinned or vetoed item, by the item's id."""
    pinned = dict.fromkeys(entry.get("include", []), Good.Status.PINNED)
    return {**pinned, **dict.fromkeys(entry.get("exclude", []), Good.Status.VETOED)}


def draft_of(item: Entry, statuses: Mapping[int, str] = {}) -> ItemEdit:
    return ItemEdit(
        *(item["name"], item.get("note", ""), item.get("link", "")),
        cost=item.get("cost_cents"),
        categories=item.get("categories", []),
        question=item.get("question", ""),
        status=statuses.get(item["id"], Good.Status.RUNNING),
    )


def vet_result(reading: Reading, entry: Entry, field: str, deadline: Deadline) -> Vetted:
    """Solve `entry` again: the export itself, or one of its earlier results.

    Stored picks stand unless they are shown to be wrong, which raises an error about `field`.
    """
    snapshot, stored = _snapshot(entry), entry["result"]
    vetted = Vetted(snapshot, datetime.fromisoformat(entry["closed_at"]), None, [])
    if (picks := entry.get("picks_before_deletion")) is not None:
        return _after_deletion(replace(vetted, picks=picks), stored, field, deadline)
    if not has_preferences(snapshot):
        check(**{field: [_("Nothing is rated above 0, so there is no result.")] if stored else []})
        return vetted
    stored = stored and upgrade_report(stored, lambda: entry)
    posed, instance = problem_of(snapshot)
    rivals = rivals_in(stored, posed, instance) if stored else {}
    fresh = solve_snapshot(snapshot, time_limit=deadline.time_limit or 0, rivals=rivals)
    ratings, settings = read_round(snapshot)
    own = replace(reading, ratings=ratings, settings=settings, export=entry)
    verdict = verify(own, instance, fresh)
    is_rushed = is_cut_short(fresh) or deadline.passed
    if verdict is None:
        note = _("The poll was closed without a stored result, so one is computed.")
        if is_rushed:
            return replace(vetted, note=note, job=Job.Type.RESULT)
    elif verdict.outcome == "matches":
        note = ""
    elif verdict.outcome in ("tied", "unfinished"):
        is_tie = verdict.outcome == "tied"
        fresh = _with_picks(snapshot, fresh, stored, rivals, deadline, is_tie=is_tie)
        note = translated(joined(verdict.text, " ", _("The stored picks were kept.")))
    else:
        advice = _("Nothing was restored. Set “result” to null to have it computed again.")
        raise ValidationError({field: translated(joined(verdict.text, " ", advice))})
    if stored and stored["optimal"] and fresh["stopped"]:
        note = _(
            "The stored picks were kept. They are being proved again, and count as optimal "
            "once that has succeeded."
        )
    job = Job.Type.PROOF if is_rushed and not stored["stopped"] else None
    picks = fresh["order"] or fresh["selected"]
    return replace(vetted, report=fresh, picks=picks, note=note, job=job, job_arguments=(rivals,))


def confirm(
    snapshot: Snapshot, held: Report, rivals: Rivals, time_limit: float, effort: Effort
) -> Report | None:
    """Solve again, and report on the picks of `held`. None unless they equal or tie the rule's."""
    fresh = solve_snapshot(snapshot, time_limit=time_limit, effort=effort, rivals=rivals)
    ratings, instance = problem_of(snapshot)
    theirs, ours = (sorted(Names(ratings, instance).picks(each)) for each in (held, fresh))
    if theirs == ours:
        return fresh
    if not fresh["optimal"]:
        return None
    scorer = RULES[fresh["rule"]].after(standing_of(snapshot)).scorer(instance)
    if scorer.score(theirs) != scorer.score(ours):
        return None
    return _with_picks(snapshot, fresh, held, rivals, Deadline(time_limit), is_tie=True)


def _with_picks(
    snapshot: Snapshot,
    fresh: Report,
    stored: Report,
    rivals: Rivals,
    deadline: Deadline,
    *,
    is_tie: bool,
) -> Report:
    """Report on the stored picks. They count as optimal only if they tie with a proved optimum."""
    ratings, instance = problem_of(snapshot)
    selected = selection(ratings, instance, stored)
    result = Result(
        fresh["rule"],
        selected,
        tuple(instance.utilities(selected).tolist()),
        optimal=is_tie and fresh["optimal"],
        stopped=not is_tie,
        shares_impossible=fresh["shares_impossible"],
        groups_impossible=fresh["groups_impossible"],
        standing=standing_of(snapshot),
    )
    left, seed = deadline.time_limit or 0, snapshot["seed"]
    return explained(ratings, instance, result, left, deadline, Effort(), seed=seed, rivals=rivals)


def _after_deletion(
    vetted: Vetted, stored: Report | None, field: str, deadline: Deadline
) -> Vetted:
    snapshot, picks = vetted.snapshot, vetted.picks
    if not _is_allowed(snapshot, named_picks(snapshot, picks)):
        message = _("picks_before_deletion does not keep to the poll's terms, pins and vetoes.")
        raise ValidationError({field: message})
    if has_preferences(snapshot):
        rule = rule_for(problem_of(snapshot)[1], (stored or snapshot)["rule"])
        if deadline.passed:
            vetted = replace(vetted, job=Job.Type.FIGURES, job_arguments=(rule,))
        else:
            vetted = replace(
                vetted, report=report_on_picks(snapshot, rule, picks, deadline, Effort())
            )
    note = _("Ratings were deleted after the picks were made, so those could not be checked.")
    return replace(vetted, ratings_deleted=True, note=note)


def _is_allowed(snapshot: Snapshot, picked: Picks) -> bool:
    # Rate everything 1: no rating may be left, and ratings do not affect what is allowed.
    ones: list[int | None] = [1] * len(snapshot["items"])
    members = [{**member, "ratings": ones} for member in snapshot["members"]]
    nobody = [{"id": 1, "name": "-", "ratings": ones}]
    try:
        ratings, instance = problem_of({**snapshot, "members": members or nobody})
        picks = instance.picks_of(selection(ratings, instance, picked))
    except InputError:
        return False
    return is_allowed(instance, list(picks))


def _snapshot(entry: Entry) -> Snapshot:
    terms = terms_of(entry)
    snapshot: Snapshot = {
        "k": terms.k,
        "rule": entry["rule"],
        "max_rating": entry["max_rating"],
        "unit": entry.get("unit", 1),
        "seed": entry["seed"],
        "include": entry.get("include", []),
        "exclude": entry.get("exclude", []),
        "items": [
            item_entry(Good(pk=item["id"], **vars(draft_of(item)))) for item in entry["items"]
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
    if entry.get("earlier_rounds"):
        snapshot["earlier_rounds"] = entry["earlier_rounds"]
        for member, given in zip(snapshot["members"], entry["members"], strict=True):
            if "standing" in given:
                member["standing"] = given["standing"]
    return with_terms(snapshot, terms)


def _round_problems(entry: Entry) -> dict[str, Iterator[str]]:
    return {
        "items": _item_problems(entry["items"], kind_of(entry)),
        "members": name_problems([member["name"] for member in entry["members"]]),
        "rule": iter(kind_of(entry).rule_problems(entry["rule"])),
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


def _item_problems(items: list[Entry], kind: Kind) -> Iterator[str]:
    yield from _excess(len(items), MAX_ITEMS)
    drafts = list(map(draft_of, items))
    yield from naming_problems(drafts)
    for each in drafts:
        yield from kind.item_problems(each)


def _style_problems(export: Entry) -> Iterator[str]:
    style, top = export["ballot_style"], export["max_rating"]
    has_parts = export.get("unit", 1) > 1
    if not TOP_RATINGS[style].allow(top) or (has_parts and style != BallotStyle.SLIDER):
        yield _("The style “%(style)s” cannot show this poll's scale.") % {"style": style}


def _closing_problems(entry: Entry) -> Iterator[str]:
    yield from time_problems(entry["closed_at"])
    if not entry["closed_at"] and (entry["result"] or "picks_before_deletion" in entry):
        yield _("A result needs the time of its close.")


def time_problems(time: str | None) -> Iterator[str]:
    if time and datetime.fromisoformat(time).year not in YEARS:
        message = _("The year must be from %(first)d to %(last)d.")
        yield message % {"first": YEARS[0], "last": YEARS[-1]}


def rhythm_problems(rhythm: Entry | None) -> Iterator[str]:
    if not rhythm:
        return
    yield from choice_problems(rhythm["every"], Every.values)
    if rhythm["time_zone"] not in zone_names():
        yield _("Choose a time zone such as Europe/Paris.")
    try:
        datetime.strptime(rhythm["first"], "%Y-%m-%dT%H:%M")
        yield from time_problems(rhythm["first"])
    except ValueError:
        yield _("Give the first date like 2027-03-19T19:00.")


def _excess(number: int, limit: int) -> Iterator[str]:
    if number > limit:
        message = _("The limit is %(limit)d, and this is %(count)d.")
        yield message % {"limit": limit, "count": number}
