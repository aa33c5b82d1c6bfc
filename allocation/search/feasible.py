"""The feasible set: all that the search knows about which selections are allowed.

A batch of nodes is a nodes x goods array of states: IN, FREE or OUT.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np

from allocation.arrays import Floats, Ints, Mask

IN, FREE, OUT = 1, 0, -1


@dataclass(frozen=True)
class Endings:
    """A batch, sorted by what is left to decide. An infeasible node is in no part."""

    #: The nodes that need more search.
    is_open: Mask
    #: The selections of the nodes with no choice left.
    complete: Mask
    #: Selections that are completed by taking, or leaving out, any one of their `flips`.
    nearly: Mask
    flips: Mask


@dataclass(frozen=True)
class ExactlyK:
    """Selections of exactly `k` goods."""

    k: int

    def after(self, taken: int) -> "ExactlyK":
        """What is left to choose once some goods are taken."""
        return ExactlyK(self.k - int(taken))

    def has_choice(self, states: Ints) -> Mask:
        """The nodes with at least one more good to take, and one more to leave out."""
        return ((states == IN).sum(axis=1) < self.k) & ((states != OUT).sum(axis=1) > self.k)

    def endings(self, states: Ints) -> "Endings":
        """The nodes with at most one more good to take, or at most one more to leave out."""
        taken, allowed = states == IN, states != OUT
        to_take, to_leave = self.k - taken.sum(axis=1), allowed.sum(axis=1) - self.k
        choices = np.minimum(to_take, to_leave)
        is_open = choices > 1
        if is_open.all():
            return Endings(is_open, taken[:0], taken[:0], taken[:0])
        nearest = np.where((to_take == choices)[:, None], taken, allowed)
        last = choices == 1
        return Endings(is_open, nearest[choices == 0], nearest[last], states[last] == FREE)

    def listed(self, goods: int, at_most: int) -> Mask | None:
        """Every selection from so many goods, or None if there are more than `at_most`."""
        is_short = goods <= 32 and math.comb(goods, self.k) <= at_most
        return _subsets(goods, self.k) if is_short else None

    def chooser(self, states: Ints) -> Callable[[Floats], Mask]:
        """A function from prices to each node's selection with the highest total price."""
        offsets = _OFFSETS.take(states)
        starts = np.arange(0, states.size, states.shape[1])[:, None]

        def choose(prices: Floats) -> Mask:
            picks = np.zeros(states.shape, bool)
            picks.put((prices + offsets).argpartition(-self.k)[:, -self.k :] + starts, True)
            return picks

        return choose

    def margins(self, prices: Floats, states: Ints) -> tuple[Floats, Floats]:
        """Each node's highest total price of free goods, and what each good means to that total.

        A positive margin is what the total loses without the good, and a negative margin is what
        it loses with it. Every node must have a choice left.
        """
        top = np.sort(prices + _OFFSETS.take(states), axis=1)[:, -self.k - 1 :]
        first_out, last_in = top[:, :1], top[:, 1:2]
        total = np.where(top[:, 1:] < np.inf, top[:, 1:], 0).sum(axis=1)
        return total, prices - np.where(prices >= last_in, first_out, last_in)

    def resized(self, x: Floats, states: Ints) -> Floats:
        """A fractional selection within each node, near `x`.

        If the free part of `x` is too large it is scaled down; otherwise what it leaves out is.
        """
        free, taken = states == FREE, states == IN
        part = x * free
        size, slots = part.sum(axis=1, keepdims=True), self.k - taken.sum(axis=1, keepdims=True)
        room = free.sum(axis=1, keepdims=True) - size
        keep = np.minimum(slots / (size + 1e-30), (room + size - slots) / (room + 1e-30))
        return taken + keep * part + np.where(size < slots, 1 - keep, 0) * free

    def narrowed(self, states: Ints) -> tuple[Ints, "ExactlyK"]:
        """Columns for each node that hold its free goods, and what is feasible within them.

        Settled goods pad every node to the same number of columns and of picks.
        """
        goods = states.shape[1]
        start = (states == OUT).sum(axis=1).min()
        stop = goods - (states == IN).sum(axis=1).min()
        return states.argsort(axis=1, kind="stable")[:, start:stop], self.after(goods - stop)

    def reach(self, values: Floats, states: Ints) -> tuple[Floats, Floats]:
        """Nodes x rows: the most that free goods can add for each row, and the best one of them.

        `values` is nodes x rows x goods, with 0 for every settled good.
        """
        slots = self.k - (states == IN).sum(axis=1)
        ranked = np.sort(values, axis=2)
        counted = np.arange(states.shape[1], 0, -1) <= slots[:, None]
        return (ranked @ counted.astype(values.dtype)[:, :, None])[:, :, 0], ranked[:, :, -1]


@lru_cache(maxsize=128)
def _subsets(goods: int, k: int) -> Mask:
    picked = np.array(list(combinations(range(goods), k)))
    picks = np.zeros((len(picked), goods), bool)
    np.put_along_axis(picks, picked, True, axis=1)
    return picks


_OFFSETS = np.array([0, np.inf, -np.inf], np.float32)  # Indexed by state.
