"""Prove that no selection in a node gives every member what they need.

A member who still needs N points, from free goods worth at most d each, yields two rows that every
sufficient selection x obeys. With d cut down to N, and N = d (q - 1) + r where 0 < r <= d:

    sum(min(v, d) x) >= N       no good counts for more than the need
    sum(min(v, r) x) >= q r     it takes q goods, however good they are

Any weights on the rows turn them into one price for each good and one total that the free goods
must reach. Multiplicative weights look for prices at which even the dearest selection falls short.

Some members may be excused with a lower need. That lowers their two targets, and the total must
hold even if those are excused whose targets weigh the most.
"""

from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats
from allocation.clock import Clock
from allocation.instances.feasible import IN
from allocation.search.tree.fixing import fix
from allocation.search.tree.kernel import Kernel, prices_of
from allocation.search.tree.nodes import Nodes
from allocation.search.tree.window import Window
from allocation.tolerance import TOLERANCE

STEPS = 14
# Steps start long, to leave the parent's weights, and end short, to settle on a proof.
FIRST_RATE, LAST_RATE = 3.0, 0.07
MOMENTUM = 0.5
# The part of the weight that is spread evenly at each node, so that any row can come back.
EVEN_PART = 0.25


@dataclass(frozen=True)
class Needs:
    """What the free goods must add for each row. The tables are nodes x rows."""

    #: Every member must get this much.
    least: Floats
    #: All but `exceptions` members must get this much.
    most: Floats
    #: How many members may be excused with `least`: one count for each node.
    exceptions: Floats
    #: The value of each row's best free good.
    favorite: Floats


def refute(kernel: Kernel, nodes: Nodes, window: Window, needs: Needs, clock: Clock) -> Nodes:
    """The nodes that may meet their needs, with goods fixed and their x and stakes set."""
    rows = _Rows(window, needs, kernel.weights, clock)
    best, x = _multiplicative_weights(rows, window, nodes.weights, clock)
    multipliers = best.astype(np.float64) * rows.inverse
    prices = prices_of(multipliers[:, None, :], rows.table)[:, 0]
    required = np.vecdot(multipliers, rows.targets)
    if rows.most_excused:
        required -= np.vecdot(multipliers, rows.excused(multipliers, rows.relief))
    _, slack = fix(window.feasible, window.states, prices, required - TOLERANCE)

    nodes.x, nodes.weights = (nodes.states == IN).astype(np.float32), best
    wide = np.zeros(nodes.x.shape)
    window.copy_back(window.states, nodes.states)
    window.copy_back(x, nodes.x)
    window.copy_back(prices, wide)
    nodes.set_stakes(wide)
    return nodes[slack >= 0]


class _Rows:
    """The two rows of each member (see above): every first row, and then every second one."""

    def __init__(self, window: Window, needs: Needs, weights: Floats, clock: Clock) -> None:
        most, least, dtype = needs.most, needs.least, window.values.dtype
        size = np.maximum(np.minimum(needs.favorite, most), 1)
        goods = np.ceil(most / size)
        rest = most - size * (goods - 1)
        # With r = d the second row would only repeat the first.
        distinct = rest < size
        whole = np.floor(least / size)
        lower = whole * rest + np.minimum(least - whole * size, rest)
        caps = np.stack([size, rest], axis=1).astype(dtype)
        count, members, width = window.values.shape
        table = np.empty((count, 2, members, width), dtype)
        for some in clock.blocks(members, count * width):
            np.minimum(window.values[:, None, some], caps[:, :, some, None], out=table[:, :, some])
        #: Nodes x rows x width.
        self.table = table.reshape(count, -1, width)
        self.targets = np.concatenate([most, goods * rest * distinct], axis=1)
        #: How much lower each target is for a member who is excused.
        self.relief = self.targets - np.concatenate([least, lower * distinct], axis=1)
        self.inverse = ((self.targets > 0) / np.maximum(self.targets, 1)).astype(dtype)
        self.most_excused = needs.exceptions.max()
        self._weights, self._exceptions = weights, needs.exceptions[:, None]
        self._nodes = np.arange(count)[:, None]

    def excused(self, multipliers: Floats, relief: Floats) -> Floats:
        """Each row's relief when the exceptions go where they lower the weighted total most."""
        members = len(self._weights)
        gains = multipliers * relief
        gains = gains[:, :members] + gains[:, members:]
        parts = np.zeros_like(gains)
        if self.most_excused == 1:
            parts[self._nodes, gains.argmax(axis=1)[:, None]] = self._exceptions
        else:
            order = (gains / -self._weights).argsort(axis=1)
            sizes = self._weights[order]
            left = (self._exceptions - sizes.cumsum(axis=1)) / sizes + 1
            parts[self._nodes, order] = np.minimum(np.maximum(left, 0), 1)
        return relief * np.concatenate([parts, parts], axis=1)


def _multiplicative_weights(
    rows: _Rows, window: Window, weights: Floats, clock: Clock
) -> tuple[Floats, Floats]:
    """The weights that came nearest to a proof, and the mean of the dearest selections.

    Each step takes weight from the rows that the dearest selection overfills.
    """
    choose = window.feasible.chooser(window.states)
    table, inverse = rows.table, rows.inverse
    relief = rows.relief.astype(table.dtype)
    needy = inverse > 0
    weights = weights * needy
    weights /= weights.sum(axis=1, keepdims=True) + 1e-30
    weights += needy * np.float32(EVEN_PART / needy.shape[1])
    tried = np.empty((STEPS, *weights.shape), np.float32)
    surplus = np.empty_like(tried)
    x = np.zeros(window.states.shape, np.float32)
    push: Floats | float = 0.0
    for step in range(STEPS):
        clock.check()
        tried[step] = weights
        multipliers = weights * inverse
        picks = choose((multipliers[:, None, :] @ table)[:, 0]).astype(table.dtype)
        x += picks
        met = (table @ picks[:, :, None])[:, :, 0]
        if rows.most_excused:
            met += rows.excused(multipliers, relief)
        surplus[step] = over = met * inverse - 1
        push = np.minimum(over, 2) + MOMENTUM * push
        weights *= np.exp(push * -(FIRST_RATE * (LAST_RATE / FIRST_RATE) ** (step / (STEPS - 1))))
    totals = tried.sum(axis=2) + 1e-30
    nearest = (np.vecdot(tried, surplus) / totals).argmin(axis=0), np.arange(len(weights))
    return tried[nearest] / totals[nearest][:, None], x / STEPS
