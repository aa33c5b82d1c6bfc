"""A result and its explanation as plain JSON data, in the names and units of the input."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from typing import Any, cast

import numpy as np

from allocation.auditing import MemberAudit
from allocation.checks import GROUP_CHECKS, MEMBER_CHECKS, Check
from allocation.core_check import CoreCheck
from allocation.explain import Alternative, Barred, Counts, Explanation, why_not
from allocation.input_checks import check_types
from allocation.instances.claims import Claim, loved_goods
from allocation.instances.decisions import (
    Instance,
)
from allocation.instances.history import Promise
from allocation.instances.names import Names, in_units
from allocation.instances.quotas import Quota
from allocation.instances.swaps import Swap
from allocation.ratings import Ratings
from allocation.report_types import (
    REPORT_VERSION,
    Asked,
    BestSwap,
    BrokenClaim,
    Change,
    CoreVerdict,
    GroupVerdicts,
    MemberCounts,
    MemberReport,
    MemberVerdicts,
    Obstacle,
    Picks,
    QuotaLimits,
    Report,
    Shares,
    WhyNotReport,
)
from allocation.results import Result
from allocation.solving import solve
from allocation.standing import Standing


def report(
    ratings: Ratings, instance: Instance, result: Result, explanation: Explanation
) -> Report:
    """Put a result and its explanation into plain data.

    Args:
        ratings: The names and units of the input, as `allocation.formats.pose` returns them.
        instance: The instance that was solved, and `result` what `solve` gave for it.
        explanation: What `explain` gave for that result.

    Returns:
        A dictionary that is ready for JSON. `allocation.report_types` lists its fields.
    """
    check_types(
        ratings=(ratings, Ratings),
        instance=(instance, Instance),
        result=(result, Result),
        explanation=(explanation, Explanation),
    )
    names, picks = Names(ratings, instance), instance.picks_of(result.selected)
    goods, audit, tie = instance.goods, explanation.audit, explanation.tie
    claim, core = audit.broken_claim, explanation.core
    changed = partial(_change, names=names, ratings=ratings, instance=instance)
    made: Report = {
        "version": REPORT_VERSION,
        "rule": result.rule,
        "optimal": result.optimal,
        "pareto_optimal": explanation.pareto_optimal,
        "stopped": result.stopped,
        "gap": result.gap,
        "served_gap": result.served_gap,
        "shares_impossible": result.shares_impossible,
        "groups_impossible": result.groups_impossible,
        "k": goods.k,
        "voters": audit.voters,
        "turns": audit.turns,
        **_asked(names, picks),
        "selected": names.of(picks),
        "order": None if explanation.order is None else names.of(explanation.order),
        "counts": _counts(explanation.counts),
        **cast(GroupVerdicts, _verdicts(GROUP_CHECKS, audit)),  # type: ignore[typeddict-item]
        "unrepresented": broken_claim(claim, names, instance) if claim else None,
        "core": _core(core, names, instance) if core else None,
        "owed": names.of(explanation.owed),
        "compared": list(explanation.compared),
        "rules": {rule: changed(each) for rule, each in explanation.rules.items()},
        "popular_tied": explanation.popular_tied,
        "suggested_rule": explanation.suggested_rule,
        "tie": changed(tie) if tie else None,
        "tie_settled": explanation.tie_settled,
        "tied": None,
        "members": list(_members(ratings, instance, result, explanation)),
    }
    if instance.model != "picks":
        made["kind"] = instance.model
    if tie:
        tied, complete = explanation.tied, explanation.tied_complete
        made["tied"] = {**_asked(names, tied), "names": names.of(tied), "complete": complete}
    if result.levels_proved is not None:
        made["levels_proved"] = result.levels_proved
    if audit.stopped:
        made["shares_estimated"] = True
    if explanation.actual:
        made["actual"] = changed(explanation.actual)
    if result.evidence:
        made["evidence"] = result.evidence.overall(ratings)
    if result.standing and explanation.without_history:
        promise = Promise(goods, result.standing, loved_goods(goods))
        made["history"] = {
            "rounds": result.standing.rounds,
            "wait_limit": promise.limit,
            "overdue": promise.overdue(result.selected),
            "without": changed(explanation.without_history),
        }
    if goods.costs is not None and goods.budget is not None:
        spent, unit = int(goods.costs[list(picks)].sum()), ratings.money_unit
        made["budget"] = {
            "limit": in_units(goods.budget, unit),
            "spent": in_units(spent, unit),
            "left": in_units(goods.budget - spent, unit),
            "currency": ratings.currency,
        }
    if instance.quotas:
        made["quotas"] = [{**_quota(q), "picked": len({*q.goods} & {*picks})} for q in goods.quotas]
    return made


def _change(other: Alternative, names: Names, ratings: Ratings, instance: Instance) -> Change:
    change: Change = {
        **_asked(names, other.added),
        "added": names.of(other.added),
        "dropped": names.of(other.dropped),
        "gainers": other.gainers,
        "losers": other.losers,
        "counts": _counts(other.counts),
        "stopped": other.stopped,
        **cast(GroupVerdicts, _verdicts(GROUP_CHECKS, other)),  # type: ignore[typeddict-item]
    }
    if other.spent is not None:
        change["spent"] = in_units(other.spent, ratings.money_unit)
    if other.core:
        change["core"] = _core(other.core, names, instance)
    return change


def selection(ratings: Ratings, instance: Instance, solved: Picks) -> tuple[int, ...]:
    """Read a report's picks back into numbers, in the form of `Result.selected`."""
    return instance.from_goods(Names(ratings, instance).picks(solved))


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
) -> WhyNotReport:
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
    if "evidence" in solved:  # The rule answers from its own form of that, so solve again for it.
        again = solve(instance, result.rule, time_limit=time_limit, seed=seed, history=standing)
        result = again if again.selected == selected else result
    names = Names(ratings, instance)
    [number] = names.numbers([name], [question] if question else None)
    try:
        answer = why_not(
            instance, result, instance.choice_of(number), time_limit=time_limit, seed=seed
        )
    except Barred as bar:
        obstacle: Obstacle = {"with_pins": bar.with_pins}
        if bar.short:
            obstacle["short"] = in_units(bar.short, ratings.money_unit)
        else:
            obstacle["quotas"] = [_quota(quota) for quota in bar.quotas]
        return {
            "verdict": "impossible",
            "reason": "cost" if bar.short else "quota",
            "change": None,
            "utilities": None,
            "obstacle": obstacle,
        }
    made: WhyNotReport = {
        "verdict": answer.verdict,
        "reason": answer.reason,
        "change": _change(answer.alternative, names, ratings, instance),
        "utilities": [in_units(each, ratings.unit) for each in answer.alternative.utilities],
        "obstacle": None,
    }
    if answer.evidence:
        made["evidence"] = answer.evidence.overall(ratings)
    return made


def gap_percent(gap: float) -> float:
    """A gap as a percentage with two decimals. It is rounded up, so that it stays a true bound."""
    return math.ceil(gap * 10_000) / 100


def broken_claim(claim: Claim, names: Names, instance: Instance) -> BrokenClaim:
    size = _size(instance, claim.members)
    return {"item": names.goods[claim.good], "level": claim.level, "members": size}


def _asked(names: Names, goods: Iterable[int]) -> Asked:
    return cast(Asked, names.asked(goods))


def _verdicts(checks: Iterable[Check], audited: object) -> dict[str, bool | None]:
    return {check.field: check.verdict(audited) for check in checks}


def _counts(counts: Counts) -> MemberCounts:
    return cast(MemberCounts, {name: n for name, n in vars(counts).items() if n is not None})


def _size(instance: Instance, members: Sequence[int]) -> int:
    return int(instance.weights[list(members)].sum())


def _core(core: CoreCheck, names: Names, instance: Instance) -> CoreVerdict:
    items, members = names.of(core.goods or ()), _size(instance, core.members or ())
    return {"stable": core.stable, "items": items, "members": members}


def _quota(quota: Quota) -> QuotaLimits:
    return {"category": quota.name, "at_least": quota.at_least, "at_most": quota.at_most}


def _members(
    ratings: Ratings, instance: Instance, result: Result, explanation: Explanation
) -> Iterator[MemberReport]:
    goods, names = instance.goods, Names(ratings, instance)
    picks = instance.picks_of(result.selected)
    picked = goods.values.take(np.array(picks, np.intp), axis=1)
    favorites = ((picked == goods.favorites[:, None]) & (picked > 0)).sum(axis=1).tolist()
    others = {**explanation.rules, "tie": explanation.tie, "actual": explanation.actual}
    others["without_history"] = explanation.without_history
    under = [(name, each.utilities) for name, each in others.items() if each]
    claim, core = explanation.audit.broken_claim, explanation.core
    unrepresented = set(claim.members if claim else ())
    blocking = set((core and core.members) or ())
    figure = cache(partial(in_units, unit=ratings.unit))
    checks = [c for c in MEMBER_CHECKS if c.is_always_reported or instance.model in c.models]
    evidence = result.evidence.by_member(ratings) if result.evidence else {}

    def swapped(swap: Swap) -> BestSwap:
        drop, add = instance.goods_in(swap)
        after = figure(swap.utility)
        best: BestSwap = {"drop": names.goods[drop], "add": names.goods[add], "utility": after}
        return {"question": names.questions[add], **best} if names.questions else best

    def shares(member: MemberAudit) -> Shares:
        return {
            "utility": figure(member.utility),
            "personal_best": figure(member.personal_best),
            "prop": in_units(member.prop, ratings.unit),
            "rrs": figure(member.rrs),
            "indifferent": member.indifferent,
            **cast(MemberVerdicts, _verdicts(checks, member)),
        }

    # In an election, thousands of members have the same figures. Fractions are slow, so reuse them.
    known: dict[tuple[Any, ...], Shares] = {}
    for i, member in enumerate(explanation.audit.members):
        swap = member.swap
        after = swap and swap.utility
        figures = member.utility, member.personal_best, member.rrs
        fate = figures, member.indifferent, after, member.envied
        entry: MemberReport = {
            "name": ratings.members[i],
            **(known.get(fate) or known.setdefault(fate, shares(member))),  # type: ignore[typeddict-item]
            "swap": swapped(swap) if swap else None,
            "favorites_picked": favorites[i],
            "loved_picks": member.loved_picks,
            "loved_due": member.loved_due,
            "unrepresented": i in unrepresented,
            "blocks": i in blocking,
            "utility_under": {name: figure(utilities[i]) for name, utilities in under},
        }
        if result.standing:
            before = result.standing.members[i]
            entry["say"], entry["waited"] = float(before.say), before.waited
        if instance.has_owners:
            owners = zip(ratings.items, instance.from_goods(picks), strict=True)
            entry["items"] = [item for item, owner in owners if owner == i]
            entry["envies"] = [ratings.members[other] for other in member.envied or ()]
        if i in evidence:
            entry["evidence"] = evidence[i]
        yield entry
