"""Compare the result that an export stores with one that was worked out afresh."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from allocation.checks import GROUP_CHECKS, MEMBER_CHECKS
from allocation.errors import InputError
from allocation.formats.common.instance import pose
from allocation.formats.common.names import listing, quote
from allocation.formats.common.types import Reading, Settings
from allocation.formats.export.upgrade_report import is_from_first_release, report_in
from allocation.instances.decisions import Instance, as_goods
from allocation.instances.names import Names
from allocation.messages import gettext_noop, message
from allocation.ratings import Ratings
from allocation.report_types import Report
from allocation.results import Result
from allocation.rules import RULES
from allocation.solving import could_have_won, in_typed_order, with_picks

Outcome = Literal["matches", "tied", "unfinished", "unverifiable", "differs"]

# These fields of a result follow from its picks. The others depend on how long the search ran.
FIELDS = (
    *("rule", "k", "voters", "turns", "order", "counts", "shares_impossible", "budget", "quotas"),
    *("groups_impossible", *(check.field for check in GROUP_CHECKS), "unrepresented", "evidence"),
)
#: An upgraded report has none of these that its release did not work out.
ADDED_OVER_TIME = ("evidence", *(check.field for check in (*MEMBER_CHECKS, *GROUP_CHECKS)))
#: A member's figures that depend on how much time there was.
SEARCHED = ("utility_under", "blocks")
NOT_ALLOWED = {
    "picks": gettext_noop(
        "The stored result picked %(picks)s, which the poll's quotas, k, pins or vetoes do not "
        "allow."
    ),
    "budget": gettext_noop(
        "The stored result picked %(picks)s, which the poll's budget, pins or vetoes do not allow."
    ),
    "decisions": gettext_noop(
        "The stored result picked %(picks)s, which the poll's questions do not allow."
    ),
    "private": gettext_noop(
        "The stored result picked %(picks)s, which the poll's items do not allow."
    ),
}


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    text: str


def verify(reading: Reading, instance: Instance, fresh: Report) -> Verdict | None:
    """Check the result that an export stores by comparing it with a new one.

    Args:
        reading: The export, as `read` gave it.
        instance: What `pose` made of the export's own ratings and settings.
        fresh: The report on a new solution of `instance`.
    Returns:
        The verdict, or None if the file stores no result.
    """
    if not (stored := report_in(reading.export)):
        return None
    if "picks_before_deletion" in (reading.export or ()):
        text = message(
            "Ratings were deleted after the stored picks were made, so those cannot be checked."
        )
        return Verdict("unverifiable", text)
    names = Names(pose(reading.ratings, reading.settings)[0], instance)
    theirs, ours = names.picks(stored), names.picks(fresh)
    if theirs == ours:
        return _on_same_picks(stored, fresh)
    outcome, template = _on_other_picks(stored, fresh, theirs, ours, instance, reading.settings)
    picks = listing(map(quote, stored["selected"])) or message("nothing")
    return Verdict(outcome, message(template, picks=picks))


def _on_same_picks(stored: Report, fresh: Report) -> Verdict:
    if stored.get("shares_estimated") or fresh.get("shares_estimated"):
        return Verdict("unfinished", message("The picks match, but time ran out on the shares."))
    if wrong := _other_figures(stored, fresh):
        text = message("The stored result has these picks, but differs in %(wrong)s.", wrong=wrong)
        return Verdict("differs", text)
    text = message("The stored result matches: the same picks and the same shares.")
    return Verdict("matches", text)


def _on_other_picks(
    stored: Report,
    fresh: Report,
    theirs: list[int],
    ours: list[int],
    instance: Instance,
    settings: Settings,
) -> tuple[Outcome, str]:
    """The outcome, and the template of its text."""
    if not is_allowed(instance, theirs):
        return "differs", NOT_ALLOWED[settings.kind]
    rule = RULES[fresh["rule"]].after(settings.standing)
    if rule.optimizes:
        their_score, our_score = map(rule.scorer(instance).score, (theirs, ours))
        if stored["stopped"]:
            return "unfinished", gettext_noop(
                "The stored result picked %(picks)s. Its search was stopped, so the two can differ."
            )
        if their_score < our_score:
            return "differs", gettext_noop(
                "The stored result picked %(picks)s, which does not match, and is worse by the "
                "rule."
            )
        if fresh["stopped"]:
            return "unfinished", gettext_noop(
                "The stored result picked %(picks)s. This search was stopped, so the two can "
                "differ."
            )
        if their_score == our_score:
            return "tied", gettext_noop(
                "The stored result picked %(picks)s, which is exactly as good, but is not what "
                "the seed gives."
            )
    elif is_from_first_release(stored) and theirs == in_typed_order(rule, instance, settings.seed):
        return "tied", gettext_noop(
            "The stored result picked %(picks)s, as members took turns in the order of the list."
        )
    return "differs", gettext_noop("The stored result picked %(picks)s, which does not match.")


def as_stored(reading: Reading, instance: Instance, fresh: Result) -> Result:
    """`fresh` with an export's picks, if release 0.1.0 could have made those in its place."""
    stored = report_in(reading.export)
    is_whole = "picks_before_deletion" not in (reading.export or ())
    if not (stored and is_from_first_release(stored) and is_whole):
        return fresh
    theirs = Names(pose(reading.ratings, reading.settings)[0], instance).picks(stored)
    if fresh.stopped or not is_allowed(instance, theirs):
        return fresh
    if not could_have_won(RULES[fresh.rule], instance, theirs, fresh, reading.settings.seed):
        return fresh
    return with_picks(fresh, instance, theirs)


def rivals_in(stored: Report, ratings: Ratings, instance: Instance) -> dict[str, list[int]]:
    """What the other rules picked, by a stored report, for `explain`. Nonsense is left out."""
    names, rivals = Names(ratings, instance), {}
    for rule, other in stored["rules"].items():
        with suppress(InputError):
            added, dropped = (
                names.numbers(each, other.get("questions"))
                for each in (other["added"], other["dropped"])
            )
            picks = sorted({*names.picks(stored), *added} - {*dropped})
            if is_allowed(instance, picks):
                rivals[rule] = picks
    return rivals


def is_allowed(instance: Instance, picks: list[int]) -> bool:
    """Whether `picks`, which are numbers of goods, obey all the limits of `instance`."""
    goods = as_goods(instance)
    mask = np.isin(range(len(goods.state)), picks)
    obeys_pins = mask[list(goods.include)].all() and not mask[list(goods.exclude)].any()
    return bool(obeys_pins and goods.feasible.allows(mask[None])[0])


def _other_figures(stored: Report, fresh: Report) -> str:
    unchecked = ADDED_OVER_TIME if "upgraded_from" in stored else ()

    def differing(
        theirs: Mapping[str, Any], ours: Mapping[str, Any], fields: Iterable[str]
    ) -> list[str]:
        kept = (f for f in fields if f not in unchecked or theirs.get(f) is not None)
        return [field for field in kept if theirs.get(field) != ours.get(field)]

    wrong = differing(stored, fresh, FIELDS)
    histories = [{**each.get("history", {}), "without": None} for each in (stored, fresh)]
    if histories[0] != histories[1]:
        wrong.append("history")
    if stored["stopped"] or fresh["stopped"]:  # It takes a search to find what is impossible.
        wrong = [field for field in wrong if not field.endswith("_impossible")]
    if stored["optimal"] and not (fresh["optimal"] or fresh["stopped"]):
        wrong.append("optimal")
    for theirs, ours in zip(stored["members"], fresh["members"], strict=True):
        fields = [field for field in {**ours, **theirs} if field not in SEARCHED]
        wrong += [
            message("the %(field)s of %(name)s", field=f, name=quote(ours["name"]))
            for f in differing(theirs, ours, fields)
        ]
    return listing(wrong)
