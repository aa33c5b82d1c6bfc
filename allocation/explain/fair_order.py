"""An order in which to take the picks, such as which book to read first."""

from collections.abc import Sequence

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.instances.public_goods import PublicGoods

ROUNDING = 1e-9


def fair_order(instance: PublicGoods, selected: Sequence[int]) -> tuple[int, ...]:
    """Each next pick is the one that gives most to the members served least so far.

    Points count as parts of a member's highest value, so that generous raters weigh no more than
    others. Where several picks do equally well, the members served next least decide, and in the
    end the order of `selected`.
    """
    values = instance.values.take(list(selected), axis=1)
    scales = np.maximum(instance.favorites, 1)
    totals, got = instance.utilities(selected), np.zeros(len(values), np.int64)
    waiting = np.ones(len(selected), bool)
    order = []
    for _ in selected:
        levels = np.where(got < totals, got / scales, np.inf)
        pick = _next_pick(values, instance.weights / scales, levels, np.flatnonzero(waiting))
        order.append(selected[pick])
        waiting[pick] = False
        got += values[:, pick]
    return tuple(order)


def _next_pick(values: Ints, weights: Floats, levels: Floats, columns: Ints) -> int:
    """The best of `columns` for the least served. `levels` is infinite for members with no say."""
    while len(columns) > 1 and (lowest := levels.min()) < np.inf:
        members = np.flatnonzero(levels == lowest)
        gains = weights[members] @ values[np.ix_(members, columns)]
        best = columns[gains >= gains.max() * (1 - ROUNDING)]
        levels[members] = np.inf
        if len(best) == len(columns):
            # Skip at once everyone else to whom these picks are all the same.
            levels[np.ptp(values.take(columns, axis=1), axis=1) == 0] = np.inf
        columns = best
    return int(columns[0])
