"""The dynamic program for few kinds of member (Theorem 28).

A selection is a point: a utility for each kind of member, and a cost. The longest of these axes is
kept in the cells of a table over the others. So a cell holds either the least cost of its
utilities, or the most that one kind of member can have beside the others' utilities and a limit on
the cost. No objective prefers a lower utility, so the optimum is in some cell.

Goods enter the table in lots of 1, 2, 4, ... of a kind, from which any count can be made up. One
bit for each lot and cell says whether the lot was taken, and leads back to the selection.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from allocation.arrays import Ints
from allocation.clock import Clock
from allocation.search.exact.knapsack import Knapsack
from allocation.search.exact.milp import heights
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel

MAX_CELLS = 1 << 23
# The steps are the cells times the lots. Each step takes one bit of memory.
MAX_STEPS = 1 << 30


@dataclass(frozen=True)
class _Layer:
    """One lot's pass over the table."""

    kind: int
    count: int
    #: How far the lot moves a selection along each axis of the table.
    move: list[int]
    #: The block of cells that it could reach, which starts at `move`.
    shape: tuple[int, ...]
    taken: NDArray[np.uint8]

    def led_to(self, cell: list[int]) -> list[int] | None:
        """The cell from which taking this lot led to `cell`, or None if the lot was not taken."""
        before = [at - step for at, step in zip(cell, self.move, strict=True)]
        bit = 0
        for at, length in zip(before, self.shape, strict=True):
            if not 0 <= at < length:
                return None
            bit = bit * length + at
        return before if self.taken[bit >> 3] >> (bit & 7) & 1 else None


class MemberTypes:
    """The constructor only works out the table's size. `prove` builds the table."""

    def __init__(self, kernel: Kernel, clock: Clock) -> None:
        self.kernel, self.clock = kernel, clock
        #: The kernel's rows whose utility is still open.
        self.rows = np.flatnonzero(kernel.values.any(axis=1))
        #: Why the table may not be built, or None if it may.
        self.refusal: str | None = None
        self.steps = math.inf
        if len(self.rows) > MAX_CELLS.bit_length():
            self.refusal = self._too_large(f"over {MAX_CELLS:,} cells")
            return
        self.knapsack = Knapsack.of(kernel, clock)
        counts = self.knapsack.counts.tolist()
        self.lots = [(kind, lot) for kind, count in enumerate(counts) for lot in _lots(count)]
        # The length of an axis for each row's utility, and then of one for the cost.
        self.lengths = np.append(heights(kernel)[self.rows], self.knapsack.budget) + 1
        # The longest axis is in the cells. The next is innermost, where numpy is fastest.
        *self.axes, self.kept = self.lengths.argsort(kind="stable").tolist()
        cells = math.prod(self.lengths[self.axes].tolist())
        self.steps = cells * len(self.lots)
        if cells > MAX_CELLS or self.steps > MAX_STEPS:
            self.refusal = self._too_large(f"{cells:,} cells and {self.steps:,} steps")

    def _too_large(self, size: str) -> str:
        return (
            f"The table for {len(self.rows):,} kinds of member would take {size}; "
            f"the limits are {MAX_CELLS:,} cells and {MAX_STEPS:,} steps."
        )

    def prove(self, goal: Goal) -> None:
        """When this returns, the goal's selection is optimal."""
        kernel, cost = self.kernel, len(self.rows)
        if not cost:
            return
        table, layers, least = self._filled()
        reached = table >= least
        if self.kept != cost:
            # Lower limits on the cost hold nothing better than the whole budget.
            reached.swapaxes(0, self.axes.index(cost))[:-1] = False
        cells = np.flatnonzero(reached)
        for some in self.clock.blocks(len(cells), 4 * len(kernel.weights)):
            points = np.empty((cost + 1, len(cells[some])), np.int64)
            points[self.axes] = np.unravel_index(cells[some], table.shape)
            points[self.kept] = table.take(cells[some])
            utilities = np.tile(kernel.base, (points.shape[1], 1))
            utilities[:, self.rows] += points[:cost].T * kernel.grains[self.rows]
            best = points[self.axes, goal.best_of(utilities)].tolist()
            goal.offer(kernel, self.knapsack.picks(kernel, self._taken(layers, best)))

    def _filled(self) -> tuple[Ints, list[_Layer], int]:
        """The filled table, each lot's layer, and the least entry that is a feasible selection.

        Costs in the cells are negative, so that more is better in either kind of table.
        """
        kernel, knapsack, cost = self.kernel, self.knapsack, len(self.rows)
        values = kernel.values[self.rows][:, knapsack.firsts] // kernel.grains[self.rows, None]
        points = np.vstack([values.astype(np.int64), knapsack.costs])
        gains = points[self.kept] * (-1 if self.kept == cost else 1)
        span = int(abs(gains) @ knapsack.counts) + 1
        shape = self.lengths[self.axes].tolist()
        table = np.full(shape, -span, np.min_scalar_type(-2 * span))
        # Only the cells within `extent` have been reached so far.
        extent = [knapsack.budget + 1 if axis == cost else 1 for axis in self.axes]
        table[tuple(map(slice, extent))] = 0
        moves, layers = points[self.axes].T.tolist(), []
        for kind, count in self.lots:
            self.clock.check()
            move = [count * step for step in moves[kind]]
            extent = [min(e + m, n) for e, m, n in zip(extent, move, shape, strict=True)]
            block = table[tuple(map(slice, move, extent))]
            with_lot = table[tuple(map(slice, block.shape))] + count * int(gains[kind])
            taken = np.packbits(with_lot > block, bitorder="little")
            np.maximum(block, with_lot, out=block)
            layers.append(_Layer(kind, count, move, block.shape, taken))
        return table, layers, -min(knapsack.budget, span - 1) if self.kept == cost else 0

    def _taken(self, layers: list[_Layer], cell: list[int]) -> Ints:
        """How many goods of each kind the selection in this cell holds."""
        taken = np.zeros(len(self.knapsack.columns), np.int64)
        for layer in reversed(layers):
            if (before := layer.led_to(cell)) is not None:
                cell = before
                taken[layer.kind] += layer.count
        return taken


def _lots(count: int) -> list[int]:
    """1, 2, 4, ... and a rest, which add up to `count`."""
    return [min(1 << i, count + 1 - (1 << i)) for i in range(count.bit_length())]
