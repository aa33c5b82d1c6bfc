"""What each member could claim. Every function returns one whole number for each member."""

import numpy as np

from allocation.arrays import Floats, Ints, blocks
from allocation.instances import PublicGoods


def best_totals(values: Ints | Floats, count: int) -> Ints:
    """Each member's value for their own best `count` goods. `values` is members x goods."""
    totals = np.zeros(len(values), np.int64)
    if count:
        for rows in blocks(*values.shape):
            totals[rows] = np.sort(values[rows], axis=1)[:, -count:].sum(axis=1, dtype=np.int64)
    return totals


def personal_bests(instance: PublicGoods) -> Ints:
    """The most that any feasible selection gives each member."""
    free_picks = instance.k - len(instance.include)
    best = best_totals(instance.values[:, instance.open_goods()], free_picks)
    return instance.utilities(instance.include) + best


def round_robin_shares(instance: PublicGoods) -> Ints:
    """Each member's value for their own best floor(k / n) goods, whatever is pinned or vetoed."""
    return best_totals(instance.values, instance.turns)


def leximin_scales(instance: PublicGoods) -> Ints:
    """Each member's value for their own best max(1, floor(k / n)) goods."""
    return instance.favorites if instance.turns <= 1 else round_robin_shares(instance)
