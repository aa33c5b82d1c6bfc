"""Break symmetry between goods.

Good a dominates good b if every member values a at least as much; of identical goods, the earlier
dominates. No objective gets worse when a utility rises, so swapping b for a never harms, and some
optimal selection takes b only together with a. The search looks at such selections alone.
"""

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.search.clock import Clock
from allocation.search.feasible import FREE, IN, OUT, ExactlyK


def dominance(values: Floats, clock: Clock) -> Mask:
    """Goods x goods: whether the row's good dominates the column's."""
    members, goods = values.shape
    at_least = np.ones((goods, goods), bool)
    done = 0
    # Compare all pairs until few are left, and from then on only those.
    while done < members and np.count_nonzero(at_least) > goods + goods * goods // 16:
        some = values[done : done + max(8, 4096 // goods)]
        for rows in blocks(goods, some.size):
            clock.check()
            at_least[rows] &= (some[:, rows, None] >= some[:, None, :]).all(axis=0)
        done += len(some)
    np.fill_diagonal(at_least, False)
    if done < members:
        a, b = np.nonzero(at_least)
        for rows in blocks(members - done, len(a)):
            clock.check()
            some = values[done:][rows]
            holds = (some[:, a] >= some[:, b]).all(axis=0)
            at_least[a[~holds], b[~holds]] = False
            a, b = a[holds], b[holds]
    return at_least & ~np.tril(at_least.T)


def decided_by(dominates: Mask, feasible: ExactlyK) -> Ints:
    """The state of each good at the root.

    A good is out if the goods that dominate it fill the selection, and in if leaving it out, with
    all that it dominates, leaves too few.
    """
    state = np.full(len(dominates), FREE, np.int8)
    state[dominates.sum(axis=0) >= feasible.k] = OUT
    state[dominates.sum(axis=1) >= len(dominates) - feasible.k] = IN
    return state
