"""Explaining a result as a whole: its audit, any tie, and what the other rules would pick."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from allocation.auditing import Audit
from allocation.clock import Deadline
from allocation.core_check import CoreCheck, check_core
from allocation.explain.alternatives import Alternative, Comparer, Counts
from allocation.explain.fair_order import fair_order
from allocation.explain.find_ties import find_tie, nearer, tied_goods
from allocation.explain.owed_picks import Owed, owed_picks
from allocation.explain.popular import most_popular
from allocation.input_checks import check_types
from allocation.instances.decisions import Instance
from allocation.results import Result
from allocation.rules import RULES
from allocation.rules.base import Rule
from allocation.rules.popular import POPULAR
from allocation.solving import could_have_won, solve

#: The part of their points that the other members must give up before a gentler rule is suggested.
GREAT_COST = Fraction(1, 4)
#: The check of the core gets this long even if time is already up. It seldom needs a tenth of it.
CORE_SECONDS = 0.1
#: So does the search for what would have been picked without the earlier rounds.
HISTORY_SECONDS = 0.2


@dataclass(frozen=True)
class Explanation:
    #: The picks in the order that `fair_order` gives them. None unless k are picked.
    order: tuple[int, ...] | None
    audit: Audit
    counts: Counts
    #: True only if it was proved that no allowed selection is better for someone and worse for
    #: no one.
    pareto_optimal: bool
    #: What each other rule would pick. Where a rule has ties, this is one near the result. Rules
    #: for which there was no time are missing; `popular` never is.
    rules: Mapping[str, Alternative]
    #: True if several selections share the highest total. `rules` has the one nearest the result.
    popular_tied: bool
    #: Another selection that is exactly as good as a proved result, if one was found.
    tie: Alternative | None
    #: True if the search for a tie finished, so that a `tie` of None means that there is none.
    tie_settled: bool
    #: `nash-smooth`, where serving a few more members cost the rest `GREAT_COST` or more.
    suggested_rule: str | None
    #: The selection that was given as `actual`.
    actual: Alternative | None = None
    #: Whether the result is in the core. None unless k public goods are picked.
    core: CoreCheck | None = None
    #: The picks that a proved result of `nash-ejr` holds because a group had a claim to them.
    owed: tuple[int, ...] = ()
    #: Where there is a tie: every good that some of the best selections hold and others lack.
    tied: tuple[int, ...] = ()
    #: False if time ran out, so that `tied` may lack some of them.
    tied_complete: bool = True
    #: If earlier rounds were counted: what the rule would have picked without them. It is the
    #: result itself where that would have been as good as any.
    without_history: Alternative | None = None
    #: The rules that were due to be compared, in the order of the list of rules.
    compared: tuple[str, ...] = ()


def explain(
    instance: Instance,
    result: Result,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    actual: Iterable[int] | None = None,
    audit_limit: float | None = None,
    rivals: Mapping[str, Collection[int]] | None = None,
) -> Explanation:
    """Explain a result: each member's shares, any tie, and what the other rules would pick.

    Args:
        instance: The instance that was solved.
        result: What `solve` gave for it.
        time_limit: Seconds for the search for a tie and for the other rules together. At 0 nothing
            is solved again, except briefly: the core, `popular` under a budget or quotas, and the
            same rule without any history.
        seed: The seed that `solve` was given.
        actual: Another selection to measure, such as what an election funded. It may be infeasible.
        audit_limit: Seconds for the `audit`, which comes first. If they run out, no time is given
            to the other rules or to ties, which would need the same shares.
        rivals: What other rules picked when this result was first explained, by the rule's name.
            Each is shown again if it is still among that rule's best, however a tie now falls.

    Returns:
        The explanation as data. docs/library/explain.md describes each field.
    """
    check_types(result=(result, Result), rivals=(rivals, Mapping | None))
    rule = RULES.get(result.rule)  # A result that was made elsewhere may name no rule of ours.
    rule, comparer = rule and rule.after(result.standing), Comparer(instance, result, audit_limit)
    picks, deadline = instance.picks_of(result.selected), Deadline(time_limit)
    deadline = Deadline(0) if comparer.audit.stopped else deadline
    if actual is not None:
        actual = instance.picks_of(actual, "actual")
    tie, settled, without_history = None, False, None
    if rule and result.standing:
        turn = Deadline(_at_least(deadline.part(0.3), HISTORY_SECONDS))
        [(_, selected, stopped)] = _other_rules(
            instance, picks, [RULES[rule.name]], turn, seed, always=True
        )
        without_history = comparer.alternative(selected, stopped=stopped)
    if result.optimal and rule and rule.optimizes:
        tie, settled = find_tie(instance, result, deadline.part(0.5), seed)
    popular = most_popular(instance, picks, deadline.part(0.2))
    owed, core, popular_core = Owed(), None, None
    if comparer.claims:
        core = popular_core = _core(instance, picks, deadline.part(0.3))
        if set(popular.selected) != set(picks):
            popular_core = _core(instance, popular.selected, deadline.part(0.2))
        if result.optimal and rule and rule.without_claims:
            relaxed, turn = rule.without_claims, deadline.part(0.4)
            owed = owed_picks(instance, result, relaxed, comparer.claims, turn, seed)
    tied, complete = (
        tied_goods(instance, result, tie, deadline.part(0.2), seed) if tie else ((), True)
    )
    has_shares = comparer.has_shares and not result.shares_impossible
    compared = {
        name: each
        for name, each in RULES.items()
        if each.is_compared(has_shares=has_shares)
        and each.suits(instance.model)
        and name != result.rule
    }
    others = [each for each in compared.values() if each is not POPULAR]
    found = {
        name: comparer.alternative(selected, stopped=stopped)
        for name, selected, stopped in _other_rules(instance, picks, others, deadline, seed, rivals)
    }
    if rule is not POPULAR:
        usual = comparer.alternative(popular.selected, stopped=popular.stopped)
        found[POPULAR.name] = replace(usual, core=popular_core)
    counts, gentler = comparer.counts(picks), rule.gentler.name if rule and rule.gentler else ""
    is_costly = _is_costly(instance, result, counts, found.get(gentler))
    return Explanation(
        order=fair_order(instance.goods, picks) if instance.k else None,
        audit=comparer.audit,
        counts=counts,
        pareto_optimal=owed.is_free or (rule is not None and rule.proves_pareto(result)),
        rules={name: found[name] for name in compared if name in found},
        popular_tied=popular.tied,
        tie=comparer.alternative(tie) if tie else None,
        tie_settled=settled,
        suggested_rule=gentler if is_costly else None,
        actual=None if actual is None else comparer.alternative(actual),
        core=core,
        owed=owed.goods,
        tied=tied,
        tied_complete=complete,
        without_history=without_history,
        compared=tuple(compared),
    )


def _core(instance: Instance, selected: Collection[int], deadline: Deadline) -> CoreCheck:
    return check_core(instance, selected, time_limit=_at_least(deadline, CORE_SECONDS))


def _at_least(deadline: Deadline, seconds: float) -> float | None:
    left = deadline.time_limit
    return None if left is None else max(left, seconds)


def _other_rules(
    instance: Instance,
    picks: Collection[int],
    rules: Collection[Rule],
    deadline: Deadline,
    seed: int | None,
    rivals: Mapping[str, Collection[int]] | None = None,
    *,
    always: bool = False,
) -> Iterator[tuple[str, Collection[int], bool]]:
    """Solve under each rule. Yields its name, its selection, and whether time ran out on it."""
    for done, rule in enumerate(sorted(rules, key=lambda rule: rule.is_slow)):
        if deadline.passed and not always:
            return
        turn = deadline.part(1 / (len(rules) - done))
        rival = solve(instance, rule.name, time_limit=turn.time_limit, seed=seed)
        selected: Collection[int] = instance.picks_of(rival.selected)
        before = (rivals or {}).get(rule.name)
        if before is not None and could_have_won(RULES[rival.rule], instance, before, rival, seed):
            selected = before
        elif rule.optimizes:
            scorer = RULES[rival.rule].scorer(instance)
            if scorer.score(picks) >= scorer.score(selected):
                selected = picks
            else:
                selected = nearer(scorer, selected, picks, turn)
        yield rule.name, selected, rival.stopped


def _is_costly(
    instance: Instance, result: Result, counts: Counts, smooth: Alternative | None
) -> bool:
    if smooth is None or smooth.stopped:
        return False
    # Where goods are shared out, leaving a member with nothing is not the gentler choice.
    if instance.has_owners or smooth.counts.nothing <= counts.nothing:
        return False
    members = zip(result.utilities, smooth.utilities, instance.weights.tolist(), strict=True)
    rest = [(got * weight, could * weight) for got, could, weight in members if could]
    return bool(sum(got for got, _ in rest) <= (1 - GREAT_COST) * sum(could for _, could in rest))
