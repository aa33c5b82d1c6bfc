"""Candidates built one good at a time: members take turns, and the rest goes by Nash gain."""

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.instances import PublicGoods
from allocation.search.clock import Clock


def take_turns(instance: PublicGoods) -> Mask:
    """The pins, and each member's own best floor(k / n) goods.

    Where pins leave too little room for that, the last turns are dropped.
    """
    picks = np.zeros(instance.values.shape[1], bool)
    picks[list(instance.include)] = True
    if instance.turns:
        # Among equal values a pin comes first, since it takes no room.
        bonus = picks.astype(np.int32)
        bonus[list(instance.exclude)] = -(2**31)
        voters = np.flatnonzero(instance.favorites)
        turns = np.concatenate(
            [
                _best_goods(2 * instance.values[voters[rows]] + bonus, instance.turns)
                for rows in blocks(len(voters), len(picks))
            ]
        ).T.ravel()
        wanted = list(dict.fromkeys([*instance.include, *turns[turns >= 0].tolist()]))
        picks[wanted[: instance.k]] = True
    return picks


def _best_goods(ranks: Ints, count: int) -> Ints:
    """Each row's best `count` columns in order, the earlier first; -1 for one of no value."""
    if count == 1:
        best = ranks.argmax(axis=1)[:, None]
    else:
        goods = ranks.shape[1]
        best = np.sort(ranks * np.int64(-goods) + np.arange(goods), axis=1)[:, :count] % goods
    return np.where(np.take_along_axis(ranks, best, axis=1) > 1, best, -1)


def fill_by_total(instance: PublicGoods, picks: Mask) -> tuple[int, ...]:
    """Fill up to k with the goods of the highest total value."""
    order = np.argsort(-instance.values.sum(axis=0, dtype=np.int64), kind="stable")
    order = order[(instance.open_goods() & ~picks)[order]]
    filled = [*np.flatnonzero(picks).tolist(), *order.tolist()]
    return tuple(sorted(filled[: instance.k]))


def fill_by_gain(
    values: Floats | Ints, weights: Floats, utilities: Floats, allowed: Mask, count: int, clock: Clock
) -> list[int]:
    """`count` more goods, each serving the most new members and then raising the product most.

    A good's gain only falls as others are taken, so old gains are upper bounds, and only the goods
    at the top need a new one.
    """
    # No sum of logarithms outweighs one more member served.
    unserved = -40 * weights.sum()

    def welfare(table: Floats) -> Floats:
        return np.where(table > 0, np.log(np.maximum(table, 1)), unserved) @ weights

    gains = np.where(allowed, np.inf, -np.inf)
    at_once = max(4, (1 << 13) // len(values))
    added: list[int] = []
    while len(added) < count:
        stale, now = gains > -np.inf, welfare(utilities)
        while stale[best := int(gains.argmax())]:
            clock.check()
            some = np.flatnonzero(stale)
            some = some[np.argsort(-gains[some], kind="stable")[:at_once]]
            gains[some], stale[some] = welfare(utilities + values.T[some]) - now, False
        added.append(best)
        gains[best] = -np.inf
        utilities = utilities + values[:, best]
    return added
