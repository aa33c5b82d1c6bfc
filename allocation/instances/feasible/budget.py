"""The feasible set of a budget: selections whose goods together cost at most that much.

For any rate r >= 0, a selection's total price is at most r times the money left, plus what each
free good's price exceeds r times its cost. The best rate is the price per cost of the first good
that no longer fits when the best buys go first: the fractional knapsack.
"""

from collections.abc import Callable

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.tolerance import LARGEST_FOR_HIGHS

from .base import FREE, IN, OFFSETS, OUT, Endings, Feasible, Limit, stretched


class WithinBudget(Feasible):
    def __init__(self, costs: Ints, budget: int) -> None:
        self.goods, self.costs, self.budget = len(costs), costs, budget
        self.most_picks = int(np.count_nonzero(np.sort(costs).cumsum() <= budget))
        # A tiny size makes a good that is free of charge the best buy, without a division by 0.
        self.sizes: Floats = np.maximum(costs, 1e-9)

    def after(self, state: Ints) -> "WithinBudget":
        costs, left = self.costs[state == FREE], self.budget - int(self.costs[state == IN].sum())
        # Money that no sum of costs can reach would only loosen the bound.
        return WithinBudget(costs, left - left % max(1, int(np.gcd.reduce(costs))))

    def allows(self, picks: Mask) -> Mask:
        return picks @ self.costs <= self.budget

    def addable(self, picks: Mask) -> Mask:
        return ~picks & (self.costs <= self.budget - picks @ self.costs)

    def limits(self) -> list[Limit]:
        """Large amounts are rounded down to a coarser unit, which can only allow more."""
        unit = max(1, -(-self.budget // (LARGEST_FOR_HIGHS - 1)))
        costs = np.minimum(self.costs // unit, self.budget // unit + 1)
        return [Limit(np.arange(self.goods), costs.astype(np.float64), 0, self.budget // unit)]

    def may_replace(self, goods: slice) -> Mask:
        return self.costs[goods, None] <= self.costs

    def endings(self, states: Ints) -> Endings:
        """Goods that no longer fit are out. If all others fit, they are in: more never hurts."""
        left = self._left(states)
        states[(states == FREE) & (self.costs > left)] = OUT
        free = states == FREE
        states[free & ((free @ self.costs)[:, None] <= left)] = IN
        return Endings.of_settled(states, left[:, 0] >= 0)

    def chooser(self, states: Ints) -> Callable[[Floats], Floats]:
        offsets, allowed = OFFSETS.take(states), states != OUT
        starts = np.arange(0, states.size, self.goods)[:, None]

        def choose(prices: Floats) -> Floats:
            order = (prices / -self.sizes - offsets).argsort(axis=1)
            sizes = self.sizes[order]
            x = np.empty(states.shape, np.float32)
            x.put(order + starts, np.clip((self.budget - sizes.cumsum(axis=1)) / sizes + 1, 0, 1))
            return x * allowed

        return choose

    def margins(self, prices: Floats, states: Ints) -> tuple[Floats, Floats]:
        free, left = states == FREE, self._left(states)
        buys = prices * free / self.sizes
        order = (-buys).argsort(axis=1)
        too_dear = np.take_along_axis(self.costs * free, order, axis=1).cumsum(axis=1) > left
        rate = (np.take_along_axis(buys, order, axis=1) * too_dear).max(axis=1, keepdims=True)
        margins = prices - rate * self.costs
        return (np.maximum(margins, 0) * free).sum(axis=1) + (rate * left)[:, 0], margins

    def resized(self, x: Floats, states: Ints) -> Floats:
        free = states == FREE
        part = x * free
        size, whole = (part @ self.sizes)[:, None], (free @ self.sizes)[:, None]
        wanted = np.minimum(self._left(states), whole)
        return (states == IN) + stretched(part, free, size, whole, wanted)

    def rounded(self, priorities: Floats | Mask, states: Ints) -> Mask:
        """Go down the priorities, and take each good that still fits."""
        order = (-OFFSETS.take(states) - priorities).argsort(axis=1, kind="stable")
        costs, waiting = self.costs[order], np.take_along_axis(states, order, axis=1) != OUT
        taken, left = np.zeros_like(waiting), np.full((len(states), 1), self.budget)
        while (waiting := waiting & ~taken & (costs <= left)).any():
            fits = waiting & ((costs * waiting).cumsum(axis=1) <= left)
            taken |= fits
            left -= (costs * fits).sum(axis=1, keepdims=True)
        picks = np.empty_like(taken)
        np.put_along_axis(picks, order, taken, axis=1)
        return picks

    def _left(self, states: Ints) -> Ints:
        return self.budget - ((states == IN) @ self.costs)[:, None]
