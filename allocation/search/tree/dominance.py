"""Dominance between goods, which breaks the symmetry of the search.

Good a dominates good b if every member values a at least as much, and a can always take b's place.
Of identical goods, the earlier dominates. No objective gets worse when a utility rises, so swapping
b for a never harms, and some optimal selection takes b only together with a. The search looks at
such selections alone.
"""

from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.clock import Clock
from allocation.instances.feasible import FREE, IN, OUT, ExactlyK, Feasible

# The number of comparisons that are made in one array operation.
DIRECT_CELLS = 1 << 17


@dataclass(frozen=True)
class Dominance:
    #: Goods x goods: whether the row's good dominates the column's.
    table: Mask
    #: A number for each good that identical goods share. None if no two are identical.
    kinds: Ints | None

    @classmethod
    def of(cls, values: Floats, feasible: Feasible, clock: Clock) -> "Dominance":
        table = _at_least(values, clock)
        kinds = np.arange(len(table))
        for rows in clock.blocks(*table.shape):
            table[rows] &= feasible.may_replace(rows)
        for rows in clock.blocks(*table.shape):
            kinds[rows] = (table[rows] & table.T[rows]).argmax(axis=1)
        for rows in clock.blocks(*table.shape):
            later = np.arange(len(table))[rows, None] >= np.arange(len(table))
            table[rows] &= ~(later & (kinds[rows, None] == kinds))
        return cls(table, kinds if (kinds != np.arange(len(table))).any() else None)

    def among(self, goods: Mask) -> "Dominance":
        kinds = None if self.kinds is None else self.kinds[goods]
        return Dominance(self.table[goods].compress(goods, axis=1), kinds)

    def verdicts(self, feasible: Feasible) -> Ints:
        """The state of each good at the root.

        A good is out if the goods that dominate it fill the selection, and in if leaving it out,
        with all that it dominates, leaves too few.
        """
        state = np.full(len(self.table), FREE, np.int8)
        state[self.table.sum(axis=0) >= feasible.most_picks] = OUT
        if isinstance(feasible, ExactlyK):
            state[self.table.sum(axis=1) >= len(self.table) - feasible.k] = IN
        return state


def _at_least(values: Floats, clock: Clock) -> Mask:
    """Goods x goods: whether every member values the row's good at least as much."""
    members, goods = values.shape
    if members * goods * goods <= DIRECT_CELLS:
        return np.logical_and.reduce(values[:, :, None] >= values[:, None, :])
    table = _screen(values, clock)
    for rows in blocks(goods, goods):
        _verify(values, table[rows], rows.start, clock)
    return table


def _screen(values: Floats, clock: Clock) -> Mask:
    """A quick filter: a may dominate b only if all who rate b above their mean rate a so too."""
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
