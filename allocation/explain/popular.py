"""What an ordinary poll would pick: the feasible selection with the highest total."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from allocation.arrays import Ints
from allocation.clock import Deadline
from allocation.explain.find_ties import find_tie
from allocation.input_checks import MAX_VALUE
from allocation.instances.decisions import Instance
from allocation.instances.public_goods import PublicGoods
from allocation.rules.popular import POPULAR
from allocation.shares import good_totals
from allocation.solving import solve

#: Under a budget or quotas this needs a search, which gets this long even if time is already up.
LEAST_SECONDS = 1


class Popular(NamedTuple):
    selected: Collection[int]
    #: True if another selection was found with the same total.
    tied: bool
    stopped: bool = False


def most_popular(instance: Instance, near: Collection[int], deadline: Deadline) -> Popular:
    """The selection with the highest total. Ties go to `near`, so that every difference is real."""
    goods, pools = instance.goods, instance.pools()
    totals = good_totals(goods)
    if instance.quotas or not pools:
        return _searched(goods, totals, near, deadline)
    tops = [_top(totals, pool, places, near) for pool, places in pools]
    selected = [*goods.include, *(good for top in tops for good in top.selected)]
    return Popular(selected, any(top.tied for top in tops))


def _top(totals: Ints, goods: list[int], places: int, near: Collection[int]) -> Popular:
    kept = set(near)
    ranked = sorted(goods, key=lambda good: (-totals[good], good not in kept))
    tied = 0 < places < len(ranked) and totals[ranked[places - 1]] == totals[ranked[places]]
    return Popular(ranked[:places], bool(tied))


def _searched(
    instance: PublicGoods, totals: Ints, near: Collection[int], deadline: Deadline
) -> Popular:
    """Search for the highest total. If the totals are small enough, solve them as one member's."""
    plain = nudged = instance
    if (int(totals.max()) + 1) * (len(near) + 1) <= MAX_VALUE:
        plain = _alone(instance, totals)
        nudged = _alone(instance, totals * (len(near) + 1) + np.isin(range(len(totals)), [*near]))
    left = deadline.time_limit
    seconds = None if left is None else max(left, LEAST_SECONDS)
    best, scorer = solve(nudged, POPULAR.name, time_limit=seconds), POPULAR.scorer(plain)
    selected = near if scorer.score(near) >= scorer.score(best.selected) else best.selected
    tie = find_tie(plain, best, deadline, None)[0] if best.optimal else None
    return Popular(selected, tie is not None, best.stopped)


def _alone(instance: PublicGoods, values: Ints) -> PublicGoods:
    return PublicGoods(
        values[None],
        instance.k,
        costs=instance.costs,
        budget=instance.budget,
        include=instance.include,
        exclude=instance.exclude,
        quotas=instance.quotas,
    )
