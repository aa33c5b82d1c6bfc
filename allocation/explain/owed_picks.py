"""Which picks are there only because a group had a claim to them."""

from typing import NamedTuple

from allocation.clock import Deadline
from allocation.explain.find_ties import nearer
from allocation.instances.claims import Claims
from allocation.instances.decisions import Instance
from allocation.results import Result
from allocation.rules import Rule
from allocation.solving import solve_under


class Owed(NamedTuple):
    goods: tuple[int, ...] = ()
    #: It was proved that the claims cost nothing, so the result is Pareto optimal too.
    is_free: bool = False


def owed_picks(
    instance: Instance,
    result: Result,
    relaxed: Rule,
    claims: Claims,
    deadline: Deadline,
    seed: int | None,
) -> Owed:
    """The picks that the best list without claims would drop, and that a claim cannot do without.

    `relaxed` is the result's rule without the claims.
    """
    if deadline.passed:
        return Owed()
    best = solve_under(relaxed, instance, deadline.time_limit, seed)
    picks, scorer = set(result.selected), relaxed.scorer(instance)
    if scorer.score(picks) >= scorer.score(best.selected):
        return Owed((), relaxed.proves_pareto(best))
    dropped = sorted(picks - nearer(scorer, best.selected, picks, deadline))
    levels = claims.levels_met(picks)
    needed = tuple(good for good in dropped if claims.levels_met(picks - {good}) < levels)
    return Owed(needed)
