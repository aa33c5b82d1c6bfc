"""A result and its explanation as plain data, ready for JSON, in the names and units of the input.

Every figure about one member is under `members`. All the rest is picks and counts.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from allocation.auditing import MemberAudit, Swap
from allocation.core_check import CoreCheck
from allocation.errors import InputError
from allocation.explain import Alternative, Barred, Counts, Explanation, why_not
from allocation.input_checks import check_types
from allocation.instances.claims import Claim, Claims, loved_goods
from allocation.instances.decisions import (
    Instance,
    PrivateGoods,
    PublicDecisions,
    as_goods,
    picks_of,
)
from allocation.instances.history import Promise
from allocation.instances.names import Names, in_units, model_of
from allocation.instances.public_goods import PublicGoods
from allocation.instances.quotas import Quota
from allocation.ratings import Ratings
from allocation.results import Result
from allocation.standing import Standing

Report = dict[str, Any]


def report(
    ratings: Ratings, instance: Instance, result: Result, explanation: Explanation
) -> Report:
    """Put a result and its explanation into plain data.

    Args:
        ratings: The names and units of the input, as `allocation.formats.pose` returns them.
        instance: The instance that was solved, and `result` what `solve` gave for it.
        explanation: What `explain` gave for that result.

    Returns:
        A dictionary that is ready for JSON. docs/library/export.md lists its fields.
    """
    check_types(
        ratings=(ratings, Ratings),
        instance=(instance, Instance),
        result=(result, Result),
        explanation=(explanation, Explanation),
    )
    names, picks = Names(ratings, instance), picks_of(instance, result.selected)
    kind, tie, actual = model_of(instance), explanation.tie, explanation.actual
    claim, tied = explanation.audit.broken_claim, explanation.tied
    return {
        **({} if kind == "picks" else {"kind": kind}),
        "rule": result.rule,
        "optimal": result.optimal,
        "pareto_optimal": explanation.pareto_optimal,
        "stopped": result.stopped,
        "gap": result.gap,
        "served_gap": result.served_gap,
        **({} if result.levels_proved is None else {"levels_proved": result.levels_proved}),
        **({"shares_estimated": True} if explanation.audit.stopped else {}),
        "shares_impossible": result.shares_impossible,
        "groups_impossible": result.groups_impossible,
        "k": as_goods(instance).k,
        "voters": explanation.audit.voters,
        "turns": explanation.audit.turns,
        **names.asked(picks),
        "selected": names.of(picks),
        "order": None if explanation.order is None else names.of(explanation.order),
        **(_limits(ratings, instance, picks) if isinstance(instance, PublicGoods) else {}),
        "counts": _counts(explanation.counts),
        "meets_ejr": explanation.audit.meets_ejr,
        "unrepresented": claim and _claim(claim, names, instance),
        "core": explanation.core and _core(explanation.core, names, instance),
        "owed": names.of(explanation.owed),
        "rules": {
            rule: change(each, ratings, instance) for rule, each in explanation.rules.items()
        },
        "popular_tied": explanation.popular_tied,
        "suggested_rule": explanation.suggested_rule,
        "tie": tie and change(tie, ratings, instance),
        "tie_settled": explanation.tie_settled,
        "tied": tie
        and {**names.asked(tied), "names": names.of(tied), "complete": explanation.tied_complete},
        **({"actual": change(actual, ratings, instance)} if actual else {}),
        **_history(ratings, instance, result, explanation),
        "members": list(_members(ratings, instance, result, explanation)),
    }


def _history(
    ratings: Ratings, instance: Instance, result: Result, explanation: Explanation
) -> Report:
    """How the earlier rounds bore on this one, if any were counted."""
    if not result.standing or not explanation.without_history:
        return {}
    promise = Promise(goods := as_goods(instance), result.standing, loved_goods(goods))
    return {
        "history": {
            "rounds": result.standing.rounds,
            "wait_limit": promise.limit,
            "overdue": promise.overdue(result.selected),
            "without": change(explanation.without_history, ratings, instance),
        }
    }


def change(
    alternative: Alternative, ratings: Ratings, instance: Instance | None = None
) -> dict[str, Any]:
    """How an alternative differs from the result, without any member's own figure.

    Decisions and private goods need their `instance`.
    """
    names, spent = instance and Names(ratings, instance), alternative.spent
    goods, core = names.goods if names else ratings.items, alternative.core
    return {
        **(names.asked(alternative.added) if names else {}),
        "added": [goods[good] for good in alternative.added],
        "dropped": [goods[good] for good in alternative.dropped],
        **({} if spent is None else {"spent": in_units(spent, ratings.money_unit)}),
        "gainers": alternative.gainers,
        "losers": alternative.losers,
        "counts": _counts(alternative.counts),
        "stopped": alternative.stopped,
        "meets_ejr": alternative.meets_ejr,
        **({"core": _core(core, names, instance)} if core and names and instance else {}),
    }


def selection(ratings: Ratings, instance: Instance, solved: Report) -> tuple[int, ...]:
    """Read a report's picks back into numbers, in the form of `Result.selected`."""
    picks = sorted(Names(ratings, instance).picks(solved))
    if not isinstance(instance, PublicDecisions):
        return tuple(picks)
    issues = instance.starts.searchsorted(picks, "right") - 1
    if issues.tolist() != list(range(len(instance.starts))):
        raise InputError("The result must have one answer to each question.")
    return instance.from_goods(picks)


def why_not_report(
    ratings: Ratings,
    instance: Instance,
    solved: Report,
    name: str,
    question: str | None = None,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    standing: Standing | None = None,
) -> dict[str, Any]:
    """Ask `why_not` by name, about the report `solved` on these ratings and this instance.

    Args:
        name: The item that was left out, the answer that was not chosen, or the would-be owner.
        question: For decisions, the question. For private goods, the item.
        standing: The standing that the result was solved with, if it counted earlier rounds.

    Returns:
        A dictionary with `verdict`, `reason`, `change`, `utilities` and `obstacle`.
    """
    selected = selection(ratings, instance, solved)
    utilities = tuple(instance.utilities(selected).tolist())
    result = Result(solved["rule"], selected, utilities, solved["optimal"], standing=standing)
    [number] = Names(ratings, instance).numbers([name], [question] if question else None)
    good: int | tuple[int, int] = number
    if isinstance(instance, PublicDecisions):
        issue = int(instance.starts.searchsorted(number, "right")) - 1
        good = issue, number - int(instance.starts[issue])
    try:
        answer = why_not(instance, result, good, time_limit=time_limit, seed=seed)
    except Barred as bar:
        cause: dict[str, Any] = {"quotas": [_quota(quota) for quota in bar.quotas]}
        if bar.short:
            cause = {"short": in_units(bar.short, ratings.money_unit)}
        return {
            "verdict": "impossible",
            "reason": "cost" if bar.short else "quota",
            "change": None,
            "utilities": None,
            "obstacle": {**cause, "with_pins": bar.with_pins},
        }
    return {
        "verdict": answer.verdict,
        "reason": answer.reason,
        "change": change(answer.alternative, ratings, instance),
        "utilities": [in_units(each, ratings.unit) for each in answer.alternative.utilities],
        "obstacle": None,
    }


def with_loves(ratings: Ratings, instance: Instance, solved: Report) -> Report:
    """Add to a report of release 0.1.0 those later figures that need no search."""
    goods, names = as_goods(instance), Names(ratings, instance)
    loves, picks = loved_goods(goods), names.picks(solved)
    has_claims = model_of(instance) == "picks"
    claim = Claims(goods).broken(picks) if has_claims else None
    held = loves[:, picks].sum(axis=1).tolist()
    due = np.minimum(loves.sum(axis=1), goods.turns * has_claims).tolist()
    short = set(claim.members if claim else ())
    return solved | {
        "counts": solved["counts"] | {"loved": sum(map(bool, held))},
        "meets_ejr": claim is None if has_claims else None,
        "unrepresented": claim and _claim(claim, names, instance),
        "members": [
            member | {"loved_picks": held[i], "loved_due": due[i], "unrepresented": i in short}
            for i, member in enumerate(solved["members"])
        ],
    }


def gap_percent(gap: float) -> float:
    """A gap as a percentage with two decimals. It is rounded up, so that it stays a true bound."""
    return math.ceil(gap * 10_000) / 100


def _counts(counts: Counts) -> dict[str, int]:
    return {name: count for name, count in vars(counts).items() if count is not None}


def _size(instance: Instance, members: Sequence[int]) -> int:
    return int(instance.weights[list(members)].sum())


def _claim(claim: Claim, names: Names, instance: Instance) -> dict[str, Any]:
    size = _size(instance, claim.members)
    return {"item": names.goods[claim.good], "level": claim.level, "members": size}


def _core(core: CoreCheck, names: Names, instance: Instance) -> dict[str, Any]:
    items, members = names.of(core.goods or ()), _size(instance, core.members or ())
    return {"stable": core.stable, "items": items, "members": members}


def _quota(quota: Quota) -> dict[str, Any]:
    return {"category": quota.name, "at_least": quota.at_least, "at_most": quota.at_most}


def _limits(ratings: Ratings, instance: PublicGoods, picks: Sequence[int]) -> dict[str, Any]:
    """How the picks stand against the budget or the quotas."""
    if instance.costs is not None and instance.budget is not None:
        spent = int(instance.costs[list(picks)].sum())
        money = {"limit": instance.budget, "spent": spent, "left": instance.budget - spent}
        amounts = {name: in_units(steps, ratings.money_unit) for name, steps in money.items()}
        return {"budget": {**amounts, "currency": ratings.currency}}
    quotas = [{**_quota(q), "picked": len({*q.goods} & {*picks})} for q in instance.quotas]
    return {"quotas": quotas} if quotas else {}


def _members(
    ratings: Ratings, instance: Instance, result: Result, explanation: Explanation
) -> Iterator[dict[str, Any]]:
    goods, names = as_goods(instance), Names(ratings, instance)
    picks = picks_of(instance, result.selected)
    picked = goods.values.take(np.array(picks, np.intp), axis=1)
    favorites = ((picked == goods.favorites[:, None]) & (picked > 0)).sum(axis=1).tolist()
    others = {**explanation.rules, "tie": explanation.tie, "actual": explanation.actual}
    others["without_history"] = explanation.without_history
    under = [(name, each.utilities) for name, each in others.items() if each]
    claim, core = explanation.audit.broken_claim, explanation.core
    unrepresented, blocking = (
        set(claim.members if claim else ()),
        set((core and core.members) or ()),
    )
    figure = cache(partial(in_units, unit=ratings.unit))

    def swapped(swap: Swap) -> dict[str, Any]:
        start, question = 0, {}
        if isinstance(instance, PublicDecisions) and names.questions:
            start = int(instance.starts[swap.issue])
            question = {"question": names.questions[start]}
        drop, add = names.of([start + swap.drop, start + swap.add])
        return {**question, "drop": drop, "add": add, "utility": figure(swap.utility)}

    def shares(member: MemberAudit) -> dict[str, Any]:
        return {
            "utility": figure(member.utility),
            "personal_best": figure(member.personal_best),
            "prop": in_units(member.prop, ratings.unit),
            "rrs": figure(member.rrs),
            "indifferent": member.indifferent,
            "meets_prop": member.meets_prop,
            "meets_prop1": member.meets_prop1,
            "meets_rrs": member.meets_rrs,
        }

    # In an election, thousands of members have the same figures. Fractions are slow, so reuse them.
    known: dict[tuple[Any, ...], dict[str, Any]] = {}
    for i, member in enumerate(explanation.audit.members):
        swap = member.swap
        after = swap and swap.utility
        fate = member.utility, member.personal_best, member.rrs, member.indifferent, after
        entry = {
            "name": ratings.members[i],
            **(known.get(fate) or known.setdefault(fate, shares(member))),
            "swap": swap and swapped(swap),
            "favorites_picked": favorites[i],
            "loved_picks": member.loved_picks,
            "loved_due": member.loved_due,
            "unrepresented": i in unrepresented,
            "blocks": i in blocking,
            "utility_under": {name: figure(utilities[i]) for name, utilities in under},
        }
        if result.standing:
            before = result.standing.members[i]
            entry |= {"say": float(before.say), "waited": before.waited}
        if isinstance(instance, PrivateGoods):
            owners = zip(ratings.items, instance.from_goods(picks), strict=True)
            entry["items"] = [item for item, owner in owners if owner == i]
            entry["meets_ef1"] = member.meets_ef1
            entry["envies"] = [ratings.members[other] for other in member.envied or ()]
        yield entry
