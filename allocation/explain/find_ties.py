"""Ties: finding another selection that is exactly as good, and undoing needless differences."""

from collections.abc import Collection

import numpy as np

from allocation.clock import Deadline
from allocation.errors import InputError
from allocation.instances.decisions import Instance
from allocation.instances.feasible import FREE, ExactlyK
from allocation.instances.quotas import QuotaConflict
from allocation.results import Result
from allocation.rules import rule_of
from allocation.rules.compare_selections import Scorer
from allocation.solving import solve_under


def left_out(instance: Instance, selected: Collection[int]) -> list[int]:
    """The goods that could have been picked and were not."""
    return sorted(set(np.flatnonzero(instance.goods.state == FREE).tolist()) - {*selected})


def nearer(
    scorer: Scorer,
    rival: Collection[int],
    target: Collection[int],
    deadline: Deadline,
    *,
    keep: Collection[int] = (),
) -> frozenset[int]:
    """Move `rival` towards `target` by single swaps, for as long as its score stays the same."""
    best = frozenset(rival)
    while swapped := scorer.equal_swap(
        best, sorted(best.difference(target, keep)), sorted(set(target) - best), deadline
    ):
        best = swapped
    return best


def find_tie(
    instance: Instance, result: Result, deadline: Deadline, seed: int | None
) -> tuple[Collection[int] | None, bool]:
    """Another selection exactly as good as a proved result, and whether the question is settled.

    Spending what is left of a budget on goods that nobody values makes no tie.
    """
    goods, picks = instance.goods, instance.picks_of(result.selected)
    certain = set(goods.include).union(*(pool for pool, n in instance.pools() if len(pool) == n))
    free, others = [good for good in picks if good not in certain], left_out(instance, picks)
    if not free or not others:
        return None, True
    if deadline.passed:
        return None, False
    rule = rule_of(instance, result)
    scorer = rule.scorer(instance)
    if swapped := scorer.equal_swap(picks, free, others, deadline):
        return swapped, True
    if isinstance(goods.feasible, ExactlyK) and 1 in (len(free), len(others)):
        return None, not deadline.passed
    # A tie keeps the first i picks and lacks the next, for exactly one i: with all of them and
    # more, it would be better. The cases with the most pins are the quickest, so they come first.
    score = scorer.score(picks)
    for i in reversed(range(len(free))):
        if deadline.passed:
            return None, False
        try:
            case = instance.narrowed(include=free[:i], exclude=[free[i]])
        except QuotaConflict:
            continue
        except InputError:  # The quotas overlap too much to tell.
            return None, False
        rival = solve_under(rule, case, deadline.time_limit, seed)
        if scorer.score(theirs := instance.picks_of(rival.selected)) == score:
            return theirs, True
        if not (rival.optimal or rival.shares_impossible):
            return None, False
    return None, True


def tied_goods(
    instance: Instance, result: Result, tie: Collection[int], deadline: Deadline, seed: int | None
) -> tuple[tuple[int, ...], bool]:
    """The goods that some of the best selections hold and others lack, given one that ties.

    The second value is True if the search finished, so that no such good is missing.
    """
    goods, picks = instance.goods, frozenset(instance.picks_of(result.selected))
    free, others = sorted(picks.difference(goods.include)), left_out(instance, picks)
    rule = rule_of(instance, result)
    scorer, tied = rule.scorer(instance), picks.symmetric_difference(tie)

    def untied(some: list[int]) -> list[int]:
        return [good for good in some if good not in tied]

    while swapped := (
        scorer.equal_swap(picks, free, untied(others), deadline)
        or scorer.equal_swap(picks, untied(free), others, deadline)
    ):
        tied |= picks ^ swapped
    # With one place to fill or one good to leave out, every other selection is one swap away.
    is_near = isinstance(goods.feasible, ExactlyK) and 1 in (len(free), len(others))
    is_complete, score = not deadline.passed, scorer.score(picks)
    for good in [] if is_near else [*free, *others]:
        if deadline.passed:
            return tuple(sorted(tied)), False
        if good in tied:
            continue
        try:
            case = instance.narrowed(*(((), [good]) if good in picks else ([good], ())))
        except InputError as error:
            is_complete &= isinstance(error, QuotaConflict)
            continue
        rival = solve_under(rule, case, deadline.time_limit, seed)
        if scorer.score(theirs := instance.picks_of(rival.selected)) == score:
            tied |= picks.symmetric_difference(theirs)
        is_complete &= rival.optimal
    return tuple(sorted(tied)), is_complete
