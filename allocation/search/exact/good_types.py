"""The enumeration for few kinds of good (Theorem 30).

A selection is a count for each kind. More is never worse, so the most plentiful kind simply takes
what money is left, and only the selections with no room for another good are scored.
"""

import math

import numpy as np

from allocation.arrays import Ints
from allocation.clock import Clock
from allocation.search.exact.knapsack import Knapsack
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel

# The steps are the lists of counts, times the number of kinds of good and of member together.
MAX_STEPS = 1 << 29


class GoodTypes:
    """The constructor only works out the enumeration's size. `prove` runs it, a block at a time."""

    def __init__(self, kernel: Kernel, clock: Clock) -> None:
        self.kernel, self.clock = kernel, clock
        self.knapsack = Knapsack.of(kernel, clock)
        paid = np.flatnonzero(self.knapsack.costs)
        #: The kinds that cost something, the most plentiful last. The others are always taken.
        self.paid = paid[self.knapsack.counts[paid].argsort(kind="stable")]
        self.shape = (self.knapsack.counts[self.paid[:-1]] + 1).tolist()
        self.width = len(self.knapsack.columns) + len(kernel.weights)
        self.steps = math.prod(self.shape) * self.width
        #: Why the enumeration may not be run, or None if it may.
        self.refusal: str | None = None
        if self.steps > MAX_STEPS:
            kinds = len(self.knapsack.columns)
            self.refusal = (
                f"Listing the selections of {kinds:,} kinds of good would take "
                f"about 10^{math.log10(self.steps):.1f} steps; the limit is {MAX_STEPS:,}."
            )

    def prove(self, goal: Goal) -> None:
        """When this returns, the goal's selection is optimal."""
        kernel, lists = self.kernel, math.prod(self.shape)
        values = kernel.values[:, self.knapsack.firsts].T
        for some in self.clock.blocks(lists, self.width):
            taken = self._full_selections(np.arange(*some.indices(lists)))
            if len(taken):
                best = goal.best_of(kernel.base + taken.astype(values.dtype) @ values)
                goal.offer(kernel, self.knapsack.picks(kernel, taken[best]))

    def _full_selections(self, numbers: Ints) -> Ints:
        """Selections x kinds: the lists with these `numbers` that fit and have no room for more."""
        costs, counts = self.knapsack.costs, self.knapsack.counts
        taken = np.tile(counts, (len(numbers), 1))
        left = np.full(len(numbers), self.knapsack.budget)
        for kind, length in zip(self.paid[:-1], self.shape, strict=True):
            numbers, taken[:, kind] = np.divmod(numbers, length)
            left -= taken[:, kind] * costs[kind]
        taken, left = taken[left >= 0], left[left >= 0]
        for kind in self.paid[-1:]:
            taken[:, kind] = np.minimum(counts[kind], left // costs[kind])
            left -= taken[:, kind] * costs[kind]
        has_room = ((taken < counts) & (costs <= left[:, None])).any(axis=1)
        return taken.compress(~has_room, axis=0)
