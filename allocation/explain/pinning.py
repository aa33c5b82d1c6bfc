"""Why not this one? Solve again with it pinned, and compare."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from allocation.checks import good_numbers
from allocation.errors import InputError
from allocation.explain.comparing import Alternative, Comparer
from allocation.explain.deadline import Deadline
from allocation.explain.rivals import left_out, narrowed, nearer
from allocation.explain.scoring import Scorer
from allocation.instances import PublicGoods
from allocation.results import Result
from allocation.solving import solve

Verdict = Literal["worse", "tie", "better", "unranked"]
Reason = Literal["no_gain", "share", "served", "balance", "worst_off", "total"]


@dataclass(frozen=True)
class WhyNot:
    #: The best selection that holds the good, or the best found if it is `stopped`.
    alternative: Alternative
    #: How the result's rule ranks that selection against the result. Only a result that was not
    #: proved can be bettered, and `greedy` ranks nothing.
    verdict: Verdict
    #: Where it is worse, the first thing that the rule holds against it: nobody gains; it misses
    #: a round-robin share; it serves fewer members; or its product, sorted list or sum is lower.
    reason: Reason | None = None


def why_not(
    instance: PublicGoods,
    result: Result,
    good: int,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
) -> WhyNot:
    """What picking `good`, which `result` left out, would change."""
    deadline = Deadline(time_limit)
    [good] = good_numbers([good], instance.values.shape[1], "good")
    if good in result.selected:
        raise InputError(f"Good {good} was picked.")
    pinned = narrowed(instance, include=[good])
    comparer = Comparer(instance, result.selected)
    if result.rule == "greedy":
        rival = solve(pinned, result.rule, time_limit=deadline.time_limit, seed=seed)
        return WhyNot(comparer.alternative(rival.selected, stopped=rival.stopped), "unranked")

    scorer = Scorer(instance, result.rule)
    # The best single swap is quick to find, and is the plainest answer wherever none beats it.
    one_swap = narrowed(pinned, exclude=left_out(instance, [*result.selected, good]))
    swap = solve(one_swap, result.rule, time_limit=deadline.part(0.3).time_limit, seed=seed)
    rival = solve(pinned, result.rule, time_limit=deadline.part(0.9).time_limit, seed=seed)
    best: Collection[int] = swap.selected
    if scorer.score(rival.selected) > scorer.score(best):
        best = nearer(scorer, rival.selected, result.selected, deadline, keep=[good])
    theirs, ours = scorer.score(best), scorer.score(result.selected)
    verdict: Verdict = "tie" if theirs == ours else "worse" if theirs < ours else "better"
    # Nothing beats a tie with a proved optimum, however early the search was stopped.
    proved = rival.optimal or (verdict == "tie" and result.optimal)
    other = comparer.alternative(best, stopped=not proved)
    return WhyNot(other, verdict, _reason(result, other) if verdict == "worse" else None)


def _reason(result: Result, other: Alternative) -> Reason:
    if not other.gainers:
        return "no_gain"
    if result.rule == "popular":
        return "total"
    if result.rule.startswith("leximin"):
        return "worst_off"
    if result.rule == "nash-rrs" and other.counts.below_rrs:
        return "share"
    if result.rule != "nash-smooth" and other.utilities.count(0) > result.utilities.count(0):
        return "served"
    return "balance"
