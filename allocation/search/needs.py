"""Prove that no selection in a node gives every member what they need.

A member who still needs N points, from free goods worth at most d each, yields two rows that every
sufficient selection x obeys. With N = d (q - 1) + r and 0 < r <= d:

    sum(min(v, d) x) >= N       no good counts for more than the need
    sum(min(v, r) x) >= q r     it takes q goods, however good they are

Any weights on the rows turn them into one price for each good and one total that the free goods
must reach. Multiplicative weights look for prices at which even the dearest selection falls short.
"""

from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.search.clock import Clock
from allocation.search.core import Core
from allocation.search.feasible import FREE
from allocation.search.fixing import Certificate
from allocation.search.nodes import Nodes
from allocation.search.tolerance import TOLERANCE
from allocation.search.tune import P

STEPS = P("steps", 14)
RATE = P("eta", 0.5)


@dataclass(frozen=True)
class Needs:
    """What the free goods must add for each row. The tables are nodes x rows."""

    #: Every member must get this much.
    least: Floats
    #: All but `exceptions` members must get this much.
    most: Floats
    #: One count for each node.
    exceptions: Floats
    #: The best free good of each row.
    favorite: Floats


def refute(
    core: Core, nodes: Nodes, needs: Needs, clock: Clock
) -> tuple[Certificate, Floats, Mask]:
    """The best certificate found, its prices, and its dearest selection. Updates x and duals."""
    count, members = needs.least.shape
    caps, targets, relief = _rows(needs)
    free = (nodes.states == FREE).astype(core.values.dtype)
    table = np.minimum(core.values, caps.astype(core.values.dtype).reshape(count, 2, -1, 1))
    table = table.reshape(count, 2 * members, -1)
    clock.check()
    dtype = table.dtype
    needy = targets > 0
    inverse = (needy / np.maximum(targets, 1)).astype(dtype)
    relief = (relief * inverse).astype(dtype)
    choose = core.feasible.chooser(nodes.states)
    weights = nodes.duals * needy
    weights /= weights.sum(axis=1, keepdims=True) + 1e-30
    weights += needy * np.float32(P("mix", 0.02) / members)
    x = np.zeros(nodes.x.shape, np.float32)
    best, lowest = weights, np.full(count, np.inf)
    excuse = _Excuses(core.weights, needs.exceptions)
    last = 0
    steps = STEPS if count > 1 else P("rsteps", 30)
    for step in range(steps):
        clock.check()
        weights = weights / (weights.sum(axis=1, keepdims=True) + 1e-30)
        picks = choose(((weights * inverse)[:, None, :] @ table)[:, 0])
        x += picks
        met = (table @ (picks * free)[:, :, None])[:, :, 0] * inverse
        if excuse.any:
            gains = weights * relief
            excused = excuse(gains[:, :members] + gains[:, members:])
            met += (relief.reshape(count, 2, -1) * excused[:, None, :]).reshape(count, -1)
        total = np.einsum("ij,ij->i", weights, met)
        best = np.where((total < lowest)[:, None], weights, best)
        lowest = np.minimum(total, lowest)
        met -= 1
        np.minimum(met, P("clip", 2), out=met)
        weights = weights * np.exp(met * np.float32(-RATE * P("decay", 1) ** step))
    nodes.x, nodes.duals = x / steps, best if P("keepbest", 0) else weights

    scaled = best.astype(np.float64) * inverse
    prices = (scaled[:, None, :] @ table)[:, 0]
    required = (scaled * targets).sum(axis=1)
    if excuse.any:
        gains = scaled * _rows(needs)[2]
        gains = gains[:, :members] + gains[:, members:]
        required -= (gains * excuse(gains)).sum(axis=1)
    certificate = Certificate.of(core.feasible, nodes.states, prices, required - TOLERANCE)
    return certificate, prices, choose(prices)


def _rows(needs: Needs) -> tuple[Floats, Floats, Floats]:
    most, least = needs.most, needs.least
    size = np.maximum(np.minimum(needs.favorite, most), 1)
    whole = np.ceil(most / size)
    rest = most - size * (whole - 1)
    fewer = np.floor(least / size)
    lower = fewer * rest + np.minimum(least - fewer * size, rest)
    caps = np.concatenate([size, rest], axis=1)
    second = rest < size
    targets = np.concatenate([most, whole * rest * second], axis=1)
    return caps, targets, targets - np.concatenate([least, lower * second], axis=1)


class _Excuses:
    def __init__(self, weights: Floats, exceptions: Floats) -> None:
        self.weights, self.exceptions = weights, exceptions[:, None]
        self.any = exceptions.any()
        self.rows = np.arange(len(exceptions))[:, None]

    def __call__(self, gains: Floats) -> Floats:
        order = (gains / -self.weights).argsort(axis=1)
        sizes = self.weights[order]
        excused = np.empty_like(gains)
        excused[self.rows, order] = np.clip((self.exceptions - sizes.cumsum(axis=1)) / sizes + 1, 0, 1)
        return excused
