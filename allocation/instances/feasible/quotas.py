"""The feasible set of quotas: exactly k goods, with a least and a most from some sets of goods.

Quotas that share no good are groups. Under groups alone the dearest selection is greedy: each
group's best up to its least, and then the best of all that stay within their group's most. A good's
margin is the best single swap. A quota that overlaps a group is left out of the bound, which stays
valid, and is enforced by fixing goods and by checking candidates.
"""

from collections.abc import Callable, Iterable

import numpy as np

from allocation.arrays import Floats, Ints, Mask

from .base import FREE, IN, OFFSETS, OUT, Endings, Feasible, Limit, stretched

#: A quota: its goods, and the least and the most of them that a selection may hold.
Range = tuple[Ints, int, int]


class WithinQuotas(Feasible):
    def __init__(self, goods: int, k: int, ranges: Iterable[Range]) -> None:
        self.goods, self.k, self.most_picks = goods, k, k
        self.ranges = list(ranges)
        groups: list[Range] = []
        overlaps: list[Range] = [(np.arange(goods), k, k)]
        loose = np.ones(goods, bool)
        for members, low, high in self.ranges:
            if len(members) and loose[members].all():
                loose[members] = False
                groups.append((members, low, high))
            else:
                overlaps.append((members, low, high))
        #: Whether no quotas overlap, in which case the bound leaves none out and is exact.
        self.is_disjoint = len(overlaps) == 1
        if loose.any() or not groups:
            groups.append((np.flatnonzero(loose), 0, k))
        # Lined up by group: the good at each place, each group's first place, each place's group.
        self._lined = np.concatenate([members for members, _, _ in groups])
        self._sizes = np.array([len(members) for members, _, _ in groups])
        self._starts = self._sizes.cumsum() - self._sizes
        self._groups = np.arange(len(groups), dtype=np.int16).repeat(self._sizes)
        self._group_of = self._groups[self._lined.argsort()]
        self._low, self._high = np.array([limits for _, *limits in groups]).T
        rank = np.arange(goods) - self._starts[self._groups]
        self._must, self._never = rank < self._low[self._groups], rank >= self._high[self._groups]
        #: If each group gives exactly one good: a row for each, padded by repeating its last good.
        self.alternatives: Ints | None = None
        width = self._sizes.max()
        if (self._low == 1).all() and (self._high == 1).all() and len(groups) * width <= 4 * goods:
            places = np.minimum(np.arange(width), self._sizes[:, None] - 1)
            self.alternatives = self._lined[self._starts[:, None] + places]
        self._sets = np.zeros((len(overlaps), goods), np.float32)
        for row, (members, _, _) in zip(self._sets, overlaps, strict=True):
            row[members] = 1
        self._set_low, self._set_high = np.array([limits for _, *limits in overlaps]).T

    def after(self, state: Ints) -> "WithinQuotas":
        free, taken = state == FREE, state == IN
        places, ranges = free.cumsum() - 1, []
        for members, low, high in self.ranges:
            used, left = int(taken[members].sum()), places[members[free[members]]]
            if low > used or high - used < len(left):
                ranges.append((left, max(0, low - used), high - used))
        return WithinQuotas(int(free.sum()), self.k - int(taken.sum()), ranges)

    def allows(self, picks: Mask) -> Mask:
        return self._can_be_met(picks, picks)

    def addable(self, picks: Mask) -> Mask:
        counts, full = self._counts(picks[None])[0], self._sets @ picks >= self._set_high
        has_spare = np.maximum(counts, self._low).sum() < self.k
        has_room = (counts < self._low) | (counts < self._high) & has_spare
        return ~picks & has_room[self._group_of] & ~self._sets[full].any(axis=0)

    def limits(self) -> list[Limit]:
        ranges = [(np.arange(self.goods), self.k, self.k), *self.ranges]
        return [Limit(members, np.ones(len(members)), low, high) for members, low, high in ranges]

    def may_replace(self, goods: slice) -> Mask:
        _, kinds = np.unique(np.vstack([self._group_of, self._sets]), axis=1, return_inverse=True)
        return kinds[goods, None] == kinds

    def endings(self, states: Ints) -> Endings:
        """A full quota's free goods are out. Those of a quota that needs them all are in."""
        while True:
            taken, allowed = states == IN, states != OUT
            is_feasible = self._can_be_met(taken, allowed)
            free = allowed & ~taken & is_feasible[:, None]
            full = (self._counts(taken) == self._high)[:, self._group_of]
            full |= (taken @ self._sets.T == self._set_high) @ self._sets > 0
            needed = (self._counts(allowed) == self._low)[:, self._group_of]
            needed |= (allowed @ self._sets.T == self._set_low) @ self._sets > 0
            if not (free & (full | needed)).any():
                return Endings.of_settled(states, is_feasible)
            states[free & needed] = IN
            states[free & full] = OUT

    def chooser(self, states: Ints) -> Callable[[Floats | Mask], Mask]:
        offsets, rows = OFFSETS.take(states), self.alternatives

        def choose(prices: Floats | Mask) -> Mask:
            order, _, chosen = self._greedy(prices + offsets)
            picks = np.empty_like(chosen)
            np.put_along_axis(picks, order, chosen, axis=1)
            return picks

        def choose_one_of_each(prices: Floats | Mask) -> Mask:
            assert rows is not None
            best = (prices + offsets).take(rows, axis=1).argmax(axis=2)
            picks = np.zeros(states.shape, bool)
            np.put_along_axis(picks, rows[np.arange(len(rows)), best], True, axis=1)
            return picks

        return choose if rows is None else choose_one_of_each

    def reach(self, values: Floats, states: Ints) -> Floats:
        if self.alternatives is None:
            return super().reach(values, states)
        return values.take(self.alternatives.T, axis=2).max(axis=2).sum(axis=2)

    def rounded(self, priorities: Floats | Mask, states: Ints) -> Mask:
        picks = self.chooser(states)(priorities)
        return picks[self.allows(picks)]

    def margins(self, prices: Floats, states: Ints) -> tuple[Floats, Floats]:
        order, ranked, chosen = self._greedy(prices + OFFSETS.take(states))
        counts = np.add.reduceat(chosen, self._starts, axis=1, dtype=np.int64)
        first_out = np.maximum.reduceat(np.where(chosen, -np.inf, ranked), self._starts, axis=1)
        last_in = np.minimum.reduceat(np.where(chosen, ranked, np.inf), self._starts, axis=1)
        can_grow, can_shrink = counts < self._high, counts > self._low
        best_add = np.where(can_grow, first_out, -np.inf).max(axis=1, keepdims=True)
        worst_drop = np.where(can_shrink, last_in, np.inf).min(axis=1, keepdims=True)
        successors = np.maximum(first_out, np.where(can_shrink, best_add, -np.inf))
        victims = np.minimum(last_in, np.where(can_grow, worst_drop, np.inf))
        rivals = np.empty_like(ranked)
        lined = np.where(chosen, successors[:, self._groups], victims[:, self._groups])
        np.put_along_axis(rivals, order, lined, axis=1)
        return np.where(chosen & (ranked < np.inf), ranked, 0).sum(axis=1), prices - rivals

    def resized(self, x: Floats, states: Ints) -> Floats:
        free, taken = states == FREE, states == IN
        part = x * free
        size, whole, used = self._counts(part), self._counts(free), self._counts(taken)
        low, high = np.maximum(self._low - used, 0), np.minimum(self._high - used, whole)
        # Each group's part above its least is stretched in turn, to make k in all.
        above, span = np.clip(size, low, high) - low, high - low
        totals = (each.sum(axis=1, keepdims=True) for each in (above, span, used + low))
        spare, room, sure = totals
        wanted = low + span * stretched(
            above / np.maximum(span, 1), span > 0, spare, room, self.k - sure
        )
        size, whole, wanted = (each[:, self._group_of] for each in (size, whole, wanted))
        return taken + stretched(part, free, size, whole, wanted)

    def _counts(self, picks: Mask | Floats) -> Floats:
        """Nodes x groups: how many picks each group holds."""
        return np.add.reduceat(picks[:, self._lined], self._starts, axis=1, dtype=np.float64)

    def _can_be_met(self, taken: Mask, allowed: Mask) -> Mask:
        least = np.maximum(self._counts(taken), self._low)
        most = np.minimum(self._counts(allowed), self._high)
        sets = (taken @ self._sets.T <= self._set_high) & (allowed @ self._sets.T >= self._set_low)
        has_k = (least.sum(axis=1) <= self.k) & (most.sum(axis=1) >= self.k)
        return (least <= most).all(axis=1) & has_k & sets.all(axis=1)

    def _greedy(self, keys: Floats) -> tuple[Ints, Floats, Mask]:
        """The goods lined up by group and then best first, their keys, and which are chosen."""
        order = (-keys).argsort(axis=1)
        by_group = self._group_of[order].argsort(axis=1, kind="stable")
        order = np.take_along_axis(order, by_group, axis=1)
        ranked = np.take_along_axis(keys, order, axis=1)
        eligible = np.where(self._must, np.inf, np.where(self._never, -np.inf, ranked))
        chosen = np.zeros(keys.shape, bool)
        np.put_along_axis(chosen, (-eligible).argpartition(self.k - 1)[:, : self.k], True, axis=1)
        return order, ranked, chosen
