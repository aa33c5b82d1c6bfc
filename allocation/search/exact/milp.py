"""Prove a goal with HiGHS, as a mixed-integer program.

Each member's utility is a ladder: a variable for each step (rung) by which it can rise. A goal is
proved one stage after another, and the `prove_` functions return False if HiGHS gave up.
"""

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.highs import Program
from allocation.search.goals.leximin import Leximin
from allocation.search.goals.product import Product
from allocation.search.goals.total import Total
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel
from allocation.tolerance import TOLERANCE, resolves_for_highs

# HiGHS closes its gap to 1e-6, so logarithms are magnified until our tolerance is the coarser.
MAGNIFY = 10_000


def heights(kernel: Kernel) -> Ints:
    """How many rungs each row's ladder has."""
    reach = kernel.feasible.reach(kernel.values[None], np.zeros((1, len(kernel.goods)), np.int8))
    return (reach[0] // kernel.grains).astype(np.int64)


class Ladders:
    """A kernel's integer program. The goal gets each selection found, and scores it exactly."""

    def __init__(
        self, kernel: Kernel, goal: Goal, effort: int, window: tuple[Floats, Floats] | None = None
    ) -> None:
        """A `window` has the least and the most that a better selection can give each row."""
        self.kernel, self.goal = kernel, goal
        self._heights, ground = heights(kernel), np.zeros(len(kernel.weights))
        if window:
            low, high = ((end - kernel.base) / kernel.grains for end in window)
            ground = np.ceil(low).clip(0)
            self._heights = (np.minimum(np.floor(high), self._heights) - ground).clip(0).astype(int)
        #: Each row's utility at the foot of its ladder.
        self.base: Floats = kernel.base + ground * kernel.grains
        goods, rungs = len(kernel.goods), int(self._heights.sum())
        starts = self._heights.cumsum() - self._heights
        self._first = goods + starts
        #: Each rung's row, and the utility from which it climbs.
        self.rows = np.arange(len(starts)).repeat(self._heights)
        below = np.arange(rungs) - starts[self.rows]
        self.lower: Floats = self.base[self.rows] + below * kernel.grains[self.rows]
        self.program = Program(goods + rungs, effort, goal.clock)
        kernel.feasible.impose(self.program)
        for values, grain, first, height, least in zip(
            kernel.values, kernel.grains, self._first, self._heights, ground, strict=True
        ):
            liked = values.nonzero()[0]
            columns = np.concatenate([liked, np.arange(first, first + height)])
            factors = np.concatenate([values[liked] / grain, -np.ones(height)])
            self.program.add_row(columns, factors, least)
        # How many rungs of each row, from the ground, are whole and climbed in order.
        self._ordered = np.zeros(len(starts), np.int64)

    def require(self, utilities: Floats) -> None:
        """Require that as many members reach these utilities as do in the best selection."""
        columns, weights, already = self._reaching(utilities)
        self.program.add_row(columns, weights, self._count(utilities) - already)

    def prove_count(self, utilities: Floats) -> bool:
        """Let as many members as possible reach these utilities. False if HiGHS gave up."""
        columns, weights, already = self._reaching(utilities)
        if already + weights.sum() <= self._count(utilities):
            return True
        above = self._count(utilities) - already + 0.5
        most = self.program.maximum(columns, weights, above, self._offer)
        return most + already < self._count(utilities) + 0.75

    def maximum(self, gains: Floats, above: float, magnify: int = MAGNIFY) -> float:
        """A proved upper bound on the total gain of the rungs climbed, but at least `above`."""
        columns = len(self.kernel.goods) + np.arange(len(gains))
        most = self.program.maximum(columns, gains * magnify, above * magnify, self._offer)
        return most / magnify

    def tie_to_first_rungs(self) -> None:
        """Let no rung rise above its row's first, so that a member half served gains only half."""
        for row in np.flatnonzero((self.base == 0) & (self._heights > 0)).tolist():
            self._order(row, int(self._heights[row]), whole=False)

    def _count(self, utilities: Floats) -> float:
        return float((self.goal.utilities >= utilities) @ self.kernel.weights)

    def _reaching(self, utilities: Floats) -> tuple[Ints, Floats, float]:
        """The rungs that reach these utilities, their weights, and how many members need none."""
        kernel = self.kernel
        steps = np.ceil((utilities - self.base) / kernel.grains).astype(np.int64)
        rows = ((steps > 0) & (steps <= self._heights)).nonzero()[0]
        for row in rows[steps[rows] > self._ordered[rows]].tolist():
            self._order(row, int(steps[row]))
        columns = self._first[rows] + steps[rows] - 1
        return columns, kernel.weights[rows], float(kernel.weights[steps <= 0].sum())

    def _order(self, row: int, steps: int, *, whole: bool = True) -> None:
        """Let a row's rungs up to this one count only when all those below are climbed."""
        first = self._first[row]
        for column in range(first + max(1, self._ordered[row]), first + steps):
            self.program.add_row(np.array([column - 1, column]), np.array([1, -1]), 0)
        if not self._ordered[row] and self.kernel.values[row].max() > self.kernel.grains[row]:
            liked = self.kernel.values[row].nonzero()[0]
            self.program.add_row(np.append(liked, first), np.append(np.ones(len(liked)), -1), 0)
        if whole:
            self.program.make_whole(np.array([first + steps - 1]))
        self._ordered[row] = steps

    def _offer(self, solution: Floats) -> None:
        picks = solution[None, : len(self.kernel.goods)] > 0.5
        self.goal.offer(self.kernel, picks[self.kernel.feasible.allows(picks)])


def prove_product(ladders: Ladders, goal: Product) -> bool:
    """Keep the floors, serve the most members, and then maximize the sum of logarithms."""
    kernel = ladders.kernel
    if not goal.is_trusted:
        return False
    ladders.require(goal.floors)
    served = np.ones(len(kernel.weights)) - goal.shift
    if not ladders.prove_count(served):
        return False
    ladders.require(served)
    if goal.unserved:
        ladders.tie_to_first_rungs()
    # An unserved member counts as 1. The count just required keeps their first rung first.
    shift = np.broadcast_to(goal.shift, len(kernel.weights))
    foot = ladders.lower + shift[ladders.rows]
    start, lower, upper = (
        np.log(np.maximum(points, 1))
        for points in (ladders.base + shift, foot, foot + kernel.grains[ladders.rows])
    )
    constant = float(start @ kernel.powers)
    gains = (upper - lower) * kernel.powers[ladders.rows]
    most = ladders.maximum(gains, goal.score + TOLERANCE / 2 - constant)
    return bool(constant + most <= goal.score + TOLERANCE)


def prove_total(ladders: Ladders, goal: Total) -> bool:
    """Maximize the sum of utilities. It is a whole number, so any gain is at least 1."""
    kernel = ladders.kernel
    steps = (kernel.weights * kernel.grains).astype(np.int64)
    weights = (steps // np.gcd.reduce(steps)).astype(np.float64)
    if not resolves_for_highs(weights @ heights(kernel)):
        return False

    def total() -> float:
        return float((goal.utilities - kernel.base) / kernel.grains @ weights)

    return ladders.maximum(weights[ladders.rows], total() + 0.5, 1) < total() + 0.75


def prove_leximin(ladders: Ladders, goal: Leximin) -> bool:
    """At each level of the best list, from the bottom, lift as many members above it as can be."""
    waiting = np.ones(len(goal.weights), bool)
    while waiting.any():
        rows = waiting.nonzero()[0]
        reach, exceed = goal.thresholds(rows[goal.keys(goal.utilities)[rows].argmin(), None])
        ladders.require(reach[0])
        if not ladders.prove_count(exceed[0]):
            return False
        waiting = goal.utilities >= exceed[0]
        goal.proved = max(goal.proved, len(set(goal.keys(goal.utilities)[~waiting].tolist())))
    return True
