"""Everything that is said about a result as a whole."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from allocation.auditing import Audit
from allocation.clock import Deadline
from allocation.explain.alternatives import Alternative, Comparer, Counts
from allocation.explain.fair_order import fair_order
from allocation.explain.popular import most_popular
from allocation.explain.scoring import Scorer
from allocation.explain.ties import find_tie, nearer
from allocation.instances.decisions import Instance, PrivateGoods, picks_of
from allocation.instances.public_goods import PublicGoods
from allocation.results import Result
from allocation.rules import RULES
from allocation.solving import solve

#: The part of their points that the rest must give up before `nash-smooth` is suggested.
GREAT_COST = Fraction(1, 4)
# A Nash search may overlook one part in a billion. Below this, one more point is far more.
SAFE_UTILITY = 10**8


@dataclass(frozen=True)
class Explanation:
    #: The picks, each next one best serving those served least so far. None unless k are picked.
    order: tuple[int, ...] | None
    audit: Audit
    counts: Counts
    #: True only if it was proved that no allowed selection is better for someone and worse for
    #: no one.
    pareto_optimal: bool
    #: What each other rule would pick. Where a rule has ties, this is one near the result. Rules
    #: for which there was no time are missing; `popular` never is.
    rules: Mapping[str, Alternative]
    #: Several selections were found to share the highest total. `rules` has the nearest one.
    popular_tied: bool
    #: Another selection that is exactly as good as a proved result, if one was found.
    tie: Alternative | None
    #: The search for a tie came to its end.
    tie_settled: bool
    #: `nash-smooth`, where serving a few more members cost the rest `GREAT_COST` or more.
    suggested_rule: str | None
    #: The selection that was given as `actual`.
    actual: Alternative | None = None


def explain(
    instance: Instance,
    result: Result,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    actual: Iterable[int] | None = None,
) -> Explanation:
    """Explain what `solve` made of `instance`.

    The search for a tie and the other rules share `time_limit`. At 0 nothing is solved again, but
    for `popular` under a budget or quotas. `actual` is a selection to measure beside the result,
    such as what a real election funded. It need not be feasible.
    """
    comparer = Comparer(instance, result)
    picks, deadline = picks_of(instance, result.selected), Deadline(time_limit)
    if actual is not None:
        actual = picks_of(instance, actual, "actual")
    tie, settled = None, False
    if result.optimal and result.rule != "greedy":
        tie, settled = find_tie(instance, result, deadline.part(0.5), seed)
    popular = most_popular(instance, picks, deadline.part(0.2))
    skipped = {"auto", "popular", result.rule}
    if not comparer.has_shares or result.shares_impossible:
        skipped.add("nash-rrs")  # With no shares to give, it is `nash`.
    found = {
        rule: comparer.alternative(selected, stopped=stopped)
        for rule, selected, stopped in _other_rules(instance, picks, skipped, deadline, seed)
    }
    if result.rule != "popular":
        found["popular"] = comparer.alternative(popular.selected, stopped=popular.stopped)
    counts, smooth = comparer.counts(picks), found.get("nash-smooth")
    order = None
    if isinstance(instance, PublicGoods) and instance.k:
        order = fair_order(instance, picks)
    return Explanation(
        order=order,
        audit=comparer.audit,
        counts=counts,
        pareto_optimal=_is_pareto_optimal(result),
        rules={rule: found[rule] for rule in RULES if rule in found},
        popular_tied=popular.tied,
        tie=comparer.alternative(tie) if tie else None,
        tie_settled=settled,
        suggested_rule="nash-smooth" if _is_costly(instance, result, counts, smooth) else None,
        actual=None if actual is None else comparer.alternative(actual),
    )


def _other_rules(
    instance: Instance,
    picks: Collection[int],
    skipped: Collection[str],
    deadline: Deadline,
    seed: int | None,
) -> Iterator[tuple[str, Collection[int], bool]]:
    """Each rule with its selection, and whether time ran out on it."""
    # The quick rules come first, and leave the time that they do not need to leximin.
    rules = sorted((rule for rule in RULES if rule not in skipped), key=lambda r: "leximin" in r)
    for done, rule in enumerate(rules):
        if deadline.passed:
            return
        turn = deadline.part(1 / (len(rules) - done))
        rival = solve(instance, rule, time_limit=turn.time_limit, seed=seed)
        selected: Collection[int] = picks_of(instance, rival.selected)
        if rule != "greedy":
            scorer = Scorer(instance, rival.rule)
            if scorer.score(picks) >= scorer.score(selected):
                selected = picks
            else:
                selected = nearer(scorer, selected, picks, turn)
        yield rule, selected, rival.stopped


def _is_pareto_optimal(result: Result) -> bool:
    """Each rule but `greedy` scores a selection higher if some gain by it and nobody loses."""
    is_exact = not result.rule.startswith("nash") or max(result.utilities) < SAFE_UTILITY
    return result.optimal and result.rule != "greedy" and is_exact


def _is_costly(
    instance: Instance, result: Result, counts: Counts, smooth: Alternative | None
) -> bool:
    if smooth is None or smooth.stopped or result.rule not in ("nash", "nash-rrs"):
        return False
    # To leave an heir with nothing is no gentler.
    if isinstance(instance, PrivateGoods) or smooth.counts.nothing <= counts.nothing:
        return False
    members = zip(result.utilities, smooth.utilities, instance.weights.tolist(), strict=True)
    rest = [(got * weight, could * weight) for got, could, weight in members if could]
    return bool(sum(got for got, _ in rest) <= (1 - GREAT_COST) * sum(could for _, could in rest))
