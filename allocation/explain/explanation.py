"""Everything that is said about a result as a whole."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from allocation.explain.comparing import Alternative, Comparer, Counts
from allocation.explain.deadline import Deadline
from allocation.explain.order import fair_order
from allocation.explain.rivals import find_tie, most_popular, nearer
from allocation.explain.scoring import Scorer
from allocation.instances import PublicGoods
from allocation.results import Result
from allocation.rules import RULES
from allocation.solving import solve

#: The part of their points that the rest must give up before `nash-smooth` is suggested.
GREAT_COST = Fraction(1, 4)
# A Nash search may overlook one part in a billion. Below this, one more point is far more.
SAFE_UTILITY = 10**8


@dataclass(frozen=True)
class Explanation:
    #: The picks, each next one best serving those served least so far.
    order: tuple[int, ...]
    counts: Counts
    #: True only if it was proved that no allowed selection is better for someone and worse for
    #: no one.
    pareto_optimal: bool
    #: What each other rule would pick. Where a rule has ties, this is one near the result. Rules
    #: for which there was no time are missing; `popular` needs none.
    rules: Mapping[str, Alternative]
    #: Several selections share the highest total. `rules` has the one nearest to the result.
    popular_tied: bool
    #: Another selection that is exactly as good as a proved result, if one was found.
    tie: Alternative | None
    #: The search for a tie came to its end.
    tie_settled: bool
    #: `nash-smooth`, where serving a few more members cost the rest `GREAT_COST` or more.
    suggested_rule: str | None


def explain(
    instance: PublicGoods,
    result: Result,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
) -> Explanation:
    """Explain what `solve` made of `instance`.

    The search for a tie and the other rules share `time_limit`. At 0 nothing is solved again.
    """
    deadline = Deadline(time_limit)
    comparer = Comparer(instance, result.selected)
    tie, settled = None, False
    if result.optimal and result.rule != "greedy":
        tie, settled = find_tie(instance, result, deadline.part(0.5), seed)
    popular, popular_tied = most_popular(instance, result.selected)
    found = {
        rule: comparer.alternative(selected, stopped=stopped)
        for rule, selected, stopped in _other_rules(instance, result, deadline, seed)
    }
    if result.rule != "popular":
        found["popular"] = comparer.alternative(popular)
    return Explanation(
        order=fair_order(instance, result.selected),
        counts=comparer.counts(result.selected),
        pareto_optimal=_is_pareto_optimal(result),
        rules={rule: found[rule] for rule in RULES if rule in found},
        popular_tied=popular_tied,
        tie=comparer.alternative(tie) if tie else None,
        tie_settled=settled,
        suggested_rule="nash-smooth" if _is_costly(result, found.get("nash-smooth")) else None,
    )


def _other_rules(
    instance: PublicGoods, result: Result, deadline: Deadline, seed: int | None
) -> Iterator[tuple[str, Collection[int], bool]]:
    """Each rule with its selection, and whether time ran out on it."""
    skipped = {"auto", "popular", result.rule}
    if not instance.turns or result.shares_impossible:
        skipped.add("nash-rrs")  # With no shares to give, it is `nash`.
    # The quick rules come first, and leave the time that they do not need to leximin.
    rules = sorted((rule for rule in RULES if rule not in skipped), key=lambda r: "leximin" in r)
    for done, rule in enumerate(rules):
        if deadline.passed:
            return
        turn = deadline.part(1 / (len(rules) - done))
        rival = solve(instance, rule, time_limit=turn.time_limit, seed=seed)
        selected: Collection[int] = rival.selected
        if rule != "greedy":
            scorer = Scorer(instance, rival.rule)
            if scorer.score(result.selected) >= scorer.score(selected):
                selected = result.selected
            else:
                selected = nearer(scorer, selected, result.selected, turn)
        yield rule, selected, rival.stopped


def _is_pareto_optimal(result: Result) -> bool:
    """Each rule but `greedy` scores a selection higher if some gain by it and nobody loses."""
    is_exact = not result.rule.startswith("nash") or max(result.utilities) < SAFE_UTILITY
    return result.optimal and result.rule != "greedy" and is_exact


def _is_costly(result: Result, smooth: Alternative | None) -> bool:
    if smooth is None or smooth.stopped or result.rule not in ("nash", "nash-rrs"):
        return False
    if smooth.utilities.count(0) <= result.utilities.count(0):
        return False
    rest = [pair for pair in zip(result.utilities, smooth.utilities, strict=True) if pair[1]]
    return sum(got for got, _ in rest) <= (1 - GREAT_COST) * sum(could for _, could in rest)
