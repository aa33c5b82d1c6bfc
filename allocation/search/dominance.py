"""Break symmetry between goods.

Good a dominates good b if every member values a at least as much; of identical goods, the earlier
dominates. No objective gets worse when a utility rises, so swapping b for a never harms, and some
optimal selection takes b only together with a. The search looks at such selections alone.
"""

from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.search.clock import Clock
from allocation.search.feasible import FREE, IN, OUT, ExactlyK

# So many comparisons are made in one go.
DIRECT_CELLS = 1 << 17


@dataclass(frozen=True)
class Dominance:
    #: Goods x goods: whether the row's good dominates the column's.
    table: Mask
    #: A number for each good that identical goods share. None if no two are identical.
    kinds: Ints | None

    @classmethod
    def of(cls, values: Floats, clock: Clock) -> "Dominance":
        table = _dominates(values, clock)
        totals = values.sum(axis=0, dtype=np.float64)
        kinds = np.arange(len(table))
        for rows in clock.blocks(*table.shape):
            # A good that dominates another and has no higher total is identical to it.
            twins = table.T[rows] & (totals == totals[rows, None])
            kinds[rows] = np.where(twins.any(axis=1), twins.argmax(axis=1), kinds[rows])
        return cls(table, kinds if (kinds != np.arange(len(table))).any() else None)

    def among(self, goods: Mask) -> "Dominance":
        kinds = None if self.kinds is None else self.kinds[goods]
        return Dominance(self.table[goods].compress(goods, axis=1), kinds)

    def verdicts(self, feasible: ExactlyK) -> Ints:
        """The state of each good at the root.

        A good is out if the goods that dominate it fill the selection, and in if leaving it out,
        with all that it dominates, leaves too few.
        """
        state = np.full(len(self.table), FREE, np.int8)
        state[self.table.sum(axis=0) >= feasible.k] = OUT
        state[self.table.sum(axis=1) >= len(self.table) - feasible.k] = IN
        return state


def _dominates(values: Floats, clock: Clock) -> Mask:
    members, goods = values.shape
    at_least: Mask
    if members * goods * goods <= DIRECT_CELLS:
        at_least = np.logical_and.reduce(values[:, :, None] >= values[:, None, :])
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
