"""The feasible set of exactly k goods, where the dearest selection is just the top free goods."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

import numpy as np

from allocation.arrays import Floats, Ints, Mask

from .base import FREE, IN, OFFSETS, OUT, Endings, Feasible, Limit, stretched


class ExactlyK(Feasible):
    def __init__(self, goods: int, k: int) -> None:
        self.goods, self.k, self.most_picks = goods, k, k

    def after(self, state: Ints) -> "ExactlyK":
        return ExactlyK(int((state == FREE).sum()), self.k - int((state == IN).sum()))

    def allows(self, picks: Mask) -> Mask:
        return picks.sum(axis=1) == self.k

    def addable(self, picks: Mask) -> Mask:
        return ~picks & (np.count_nonzero(picks) < self.k)

    def limits(self) -> list[Limit]:
        return [Limit(np.arange(self.goods), np.ones(self.goods), self.k, self.k)]

    def has_choice(self, states: Ints) -> Mask:
        return ((states == IN).sum(axis=1) < self.k) & ((states != OUT).sum(axis=1) > self.k)

    def endings(self, states: Ints) -> Endings:
        """A node ends once it has at most one more good to take, or one more to leave out."""
        taken, allowed = states == IN, states != OUT
        to_take, to_leave = self.k - taken.sum(axis=1), allowed.sum(axis=1) - self.k
        choices = np.minimum(to_take, to_leave)
        is_open = choices > 1
        if is_open.all():
            return Endings(is_open, taken[:0], taken[:0], taken[:0])
        nearest = np.where((to_take == choices)[:, None], taken, allowed)
        last = choices == 1
        return Endings(is_open, nearest[choices == 0], nearest[last], states[last] == FREE)

    def listed(self, at_most: int) -> Mask | None:
        is_short = self.goods <= 32 and math.comb(self.goods, self.k) <= at_most
        return _subsets(self.goods, self.k) if is_short else None

    def chooser(self, states: Ints) -> Callable[[Floats | Mask], Mask]:
        offsets = OFFSETS.take(states)
        starts = np.arange(0, states.size, self.goods)[:, None]

        def choose(prices: Floats | Mask) -> Mask:
            picks = np.zeros(states.shape, bool)
            picks.put((prices + offsets).argpartition(-self.k)[:, -self.k :] + starts, True)
            return picks

        return choose

    def rounded(self, priorities: Floats | Mask, states: Ints) -> Mask:
        return self.chooser(states)(priorities)

    def margins(self, prices: Floats, states: Ints) -> tuple[Floats, Floats]:
        top = np.sort(prices + OFFSETS.take(states), axis=1)[:, -self.k - 1 :]
        first_out, last_in = top[:, :1], top[:, 1:2]
        total = np.where(top[:, 1:] < np.inf, top[:, 1:], 0).sum(axis=1)
        return total, prices - np.where(prices >= last_in, first_out, last_in)

    def resized(self, x: Floats, states: Ints) -> Floats:
        free, taken = states == FREE, states == IN
        part = x * free
        size, whole, used = (each.sum(axis=1, keepdims=True) for each in (part, free, taken))
        return taken + stretched(part, free, size, whole, self.k - used)

    def narrowed(self, states: Ints) -> tuple[Ints, "ExactlyK"]:
        """Cut each node down to its free goods, with settled ones as padding to a common shape."""
        start = int((states == OUT).sum(axis=1).min())
        taken = int((states == IN).sum(axis=1).min())
        columns = states.argsort(axis=1, kind="stable")[:, start : self.goods - taken]
        return columns, ExactlyK(columns.shape[1], self.k - taken)

    def reach(self, values: Floats, states: Ints) -> Floats:
        slots = self.k - (states == IN).sum(axis=1)
        counted = np.arange(self.goods, 0, -1) <= slots[:, None]
        return (np.sort(values, axis=2) @ counted.astype(values.dtype)[:, :, None])[:, :, 0]

    def changes(self, picks: Mask, prices: Floats, count: int) -> tuple[Ints, Floats]:
        """Every swap of one of the cheapest picks for one of the dearest other goods."""
        order = prices.argsort()
        picked = picks[order]
        drops = order[picked][: math.isqrt(count)]
        adds = order[~picked][-(count // max(1, len(drops))) :]
        return np.concatenate([drops, adds]), _swaps(len(drops), len(adds))


@lru_cache(maxsize=128)
def _subsets(goods: int, k: int) -> Mask:
    picked = np.array(list(combinations(range(goods), k)))
    picks = np.zeros((len(picked), goods), bool)
    np.put_along_axis(picks, picked, True, axis=1)
    return picks


@lru_cache(maxsize=128)
def _swaps(drops: int, adds: int) -> Floats:
    dropped, added = np.eye(drops, dtype=np.float32), np.eye(adds, dtype=np.float32)
    return np.hstack([-dropped.repeat(adds, axis=0), np.tile(added, (drops, 1))])
