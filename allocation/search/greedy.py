"""Candidates built one good at a time: members take turns, and the rest goes by Nash gain."""

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.instances import PublicGoods
from allocation.search.clock import Clock
from allocation.search.core import Core


def pins(instance: PublicGoods) -> Mask:
    picks = np.zeros(instance.values.shape[1], bool)
    picks[list(instance.include)] = True
    return picks


def take_turns(instance: PublicGoods) -> Mask:
    """The pins, and each member's own best floor(k / n) goods.

    Where pins leave too little room for that, the last turns are dropped.
    """
    picks = pins(instance)
    if instance.turns:
        # Among equal values a pin comes first, since it takes no room.
        bonus = picks.astype(np.int32)
        bonus[list(instance.exclude)] = np.iinfo(np.int32).min
        voters = np.flatnonzero(instance.favorites)
        parts = [
            _best_goods(2 * instance.values[voters[rows]] + bonus, instance.turns)
            for rows in blocks(len(voters), len(picks))
        ]
        turns = np.concatenate(parts, axis=1).ravel()
        wanted = list(dict.fromkeys([*instance.include, *turns[turns >= 0].tolist()]))
        picks[wanted[: instance.k]] = True
    return picks


def _best_goods(ranks: Ints, turns: int) -> Ints:
    """Turns x rows: each row's best columns in order, or -1 for one of no value."""
    goods, rows = np.empty((turns, len(ranks)), np.int64), np.arange(len(ranks))
    for turn in range(turns):
        best = ranks.argmax(axis=1)
        goods[turn] = np.where(ranks[rows, best] > 1, best, -1)
        ranks[rows, best] = 0
    return goods


def fill_by_total(instance: PublicGoods, picks: Mask) -> tuple[int, ...]:
    """Fill up to k with the goods of the highest total value."""
    order = np.argsort(-instance.values.sum(axis=0, dtype=np.int64), kind="stable")
    order = order[(instance.open_goods() & ~picks)[order]]
    filled = [*np.flatnonzero(picks).tolist(), *order.tolist()]
    return tuple(sorted(filled[: instance.k]))


def fill_by_gain(core: Core, picks: Mask, clock: Clock) -> Mask:
    """Fill up to k, each good serving the most new members and then raising the product most.

    A good's gain only falls as others are taken, so old gains are upper bounds, and only the goods
    at the top need a new one.
    """
    # No sum of logarithms outweighs one more member served.
    unserved = -40 * core.weights.sum()

    def gains_of(goods: Ints) -> Floats:
        after = utilities + core.values.T[goods]
        rise = np.log(np.maximum(after, 1) / np.maximum(utilities, 1))
        return (rise - unserved * ((after > 0) & (utilities == 0))) @ core.weights

    picks, utilities = picks.copy(), core.utilities(picks)
    gains = np.where(picks, -np.inf, np.inf)
    at_once = max(4, (1 << 13) // len(utilities))
    for _ in range(core.feasible.k - np.count_nonzero(picks)):
        stale = ~picks
        while stale[best := int(gains.argmax())]:
            clock.check()
            some = np.flatnonzero(stale)
            some = some[np.argsort(-gains[some], kind="stable")[:at_once]]
            gains[some], stale[some] = gains_of(some), False
        picks[best], gains[best] = True, -np.inf
        utilities = utilities + core.values[:, best]
    return picks
