"""Finding the selections that a result is compared with."""

from collections.abc import Collection, Iterable

import numpy as np

from allocation.explain.deadline import Deadline
from allocation.explain.scoring import Scorer
from allocation.instances import PublicGoods
from allocation.results import Result
from allocation.solving import solve


def narrowed(
    instance: PublicGoods, *, include: Iterable[int] = (), exclude: Iterable[int] = ()
) -> PublicGoods:
    """`instance` with further pins and vetoes."""
    return PublicGoods(
        instance.values,
        instance.k,
        include={*instance.include, *include},
        exclude={*instance.exclude, *exclude},
    )


def left_out(instance: PublicGoods, selected: Collection[int]) -> list[int]:
    """The goods that could have been picked and were not."""
    return sorted(set(range(instance.values.shape[1])) - {*selected, *instance.exclude})


def most_popular(instance: PublicGoods, near: Collection[int]) -> tuple[list[int], bool]:
    """The highest totals, and whether some of them tie for the last places.

    Such ties go to the goods in `near`, so that a difference from it is never a mere tie-break.
    """
    assert instance.k is not None
    totals = instance.values.sum(axis=0, dtype=np.int64).tolist()
    kept, places = set(near), instance.k - len(instance.include)
    ranked = sorted(
        left_out(instance, instance.include), key=lambda good: (-totals[good], good not in kept)
    )
    tied = 0 < places < len(ranked) and totals[ranked[places - 1]] == totals[ranked[places]]
    return [*instance.include, *ranked[:places]], tied


def nearer(
    scorer: Scorer,
    rival: Collection[int],
    target: Collection[int],
    deadline: Deadline,
    *,
    keep: Collection[int] = (),
) -> frozenset[int]:
    """`rival` without the changes from `target` that can be undone, one by one, at no cost."""
    best = frozenset(rival)
    while swapped := scorer.equal_swap(
        best, sorted(best.difference(target, keep)), sorted(set(target) - best), deadline
    ):
        best = swapped
    return best


def find_tie(
    instance: PublicGoods, result: Result, deadline: Deadline, seed: int | None
) -> tuple[Collection[int] | None, bool]:
    """Another selection exactly as good as a proved result, and whether the question is settled."""
    free = [good for good in result.selected if good not in instance.include]
    others = left_out(instance, result.selected)
    if not free or not others:
        return None, True
    if deadline.passed:
        return None, False
    scorer = Scorer(instance, result.rule)
    if swapped := scorer.equal_swap(result.selected, free, others, deadline):
        return swapped, True
    if len(free) == 1 or len(others) == 1:
        return None, not deadline.passed
    # Every other selection keeps the first i picks and lacks the next, for exactly one i. The
    # cases with the most pins are the quickest, so they come first.
    score = scorer.score(result.selected)
    for i in reversed(range(len(free))):
        if deadline.passed:
            return None, False
        case = narrowed(instance, include=free[:i], exclude=[free[i]])
        rival = solve(case, result.rule, time_limit=deadline.time_limit, seed=seed)
        if scorer.score(rival.selected) == score:
            return rival.selected, True
        if not (rival.optimal or rival.shares_impossible):
            return None, False
    return None, True
