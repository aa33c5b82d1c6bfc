"""Break symmetry between goods.

Good a dominates good b if every member values a at least as much; of identical goods, the earlier
dominates. No objective gets worse when a utility rises, so swapping b for a never harms, and some
optimal selection takes b only together with a. The search looks at such selections alone.
"""

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.search.clock import Clock
from allocation.search.feasible import FREE, IN, OUT, ExactlyK

# So many comparisons are made in one go.
DIRECT_CELLS = 1 << 17


def dominance(values: Floats, clock: Clock) -> Mask:
    """Goods x goods: whether the row's good dominates the column's."""
    members, goods = values.shape
    if members * goods * goods <= DIRECT_CELLS:
        at_least = (values[:, :, None] >= values[:, None, :]).all(axis=0)
    else:
        at_least = _screen(values, clock)
        for rows in blocks(goods, goods):
            _verify(values, at_least[rows], rows.start, clock)
    for rows in clock.blocks(goods, goods):
        # Each pair of identical goods is seen first from the earlier one.
        at_least[:, rows] &= ~np.triu(at_least[rows], rows.start).T
    return at_least


def _screen(values: Floats, clock: Clock) -> Mask:
    """Pairs where all who put the column's good above their own mean put the row's there too."""
    members, goods = values.shape
    possible = np.ones((goods, goods), bool)
    sample = values[:: max(1, members // 500)]
    high = (sample > sample.mean(axis=1, keepdims=True)).astype(np.float32)
    fans = high.sum(axis=0)
    for rows in clock.blocks(goods, goods):
        possible[rows] = high[:, rows].T @ high == fans
    return possible


def _verify(values: Floats, pairs: Mask, first: int, clock: Clock) -> None:
    """Clear the pairs that some member contradicts. The rows of `pairs` start at good `first`."""
    a, b = np.nonzero(pairs)
    done = 0
    while done < len(values) and len(a):
        clock.check()
        some = values[done : done + max(1, DIRECT_CELLS // len(a))]
        holds = (some[:, a + first] >= some[:, b]).all(axis=0)
        pairs[a[~holds], b[~holds]] = False
        a, b, done = a[holds], b[holds], done + len(some)


def decided_by(dominates: Mask, feasible: ExactlyK) -> Ints:
    """The state of each good at the root.

    A good is out if the goods that dominate it fill the selection, and in if leaving it out, with
    all that it dominates, leaves too few.
    """
    state = np.full(len(dominates), FREE, np.int8)
    state[dominates.sum(axis=0) >= feasible.k] = OUT
    state[dominates.sum(axis=1) >= len(dominates) - feasible.k] = IN
    return state
