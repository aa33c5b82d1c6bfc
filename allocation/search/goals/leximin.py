"""Leximin in one tree: turn the best sorted list so far into a need for each member.

A member's level is utility / scale. In a node, give each member their own upper bound, as if the
free picks were theirs alone, and compare those levels with the best list from the bottom up.

At the first level where the two differ, either more bounds sit there, and the node is dead, or
fewer do, by some count e. Then a better selection must keep the members passed so far on their
bounds, bring all others up to that level, and leave at most e of the others exactly on it. Those
are whole-number needs, which `bounds/needs.py` tries to refute.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.arrays import Floats, Ints, Mask
from allocation.clock import Clock
from allocation.instances.feasible import IN
from allocation.search.bounds.coverage import Coverage
from allocation.search.bounds.needs import Needs, refute
from allocation.search.heuristics.local_search import climb
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel
from allocation.search.tree.nodes import Nodes
from allocation.search.tree.window import Window

# With more members unserved than this, the much cheaper coverage bound is tried first.
MANY_UNSERVED = 4
# A local search runs every CLIMB_EVERY rounds, and tries SWAPS swaps in each of its steps.
CLIMB_EVERY, SWAPS = 16, 256


class Leximin(Goal):
    """Maximize the sorted list of utility / scale, worst first."""

    serves_first = has_needs = True

    def __init__(self, kernel: Kernel, start: tuple[int, ...], clock: Clock, scales: Ints) -> None:
        # Below this size, unequal fractions round to unequal floats and products fit in 64 bits.
        self._small = kernel.utility_bound * float(scales.max()) < 2**52
        self.scales = scales if self._small else scales.astype(object)
        self._started, self._rounds = False, 0
        self._coverage = Coverage(self)
        #: So many of the best list's different levels, from the bottom, are proved to be optimal.
        self.proved = 0
        #: If set, only selections that are better within so many levels are looked for.
        self.depth: int | None = None
        super().__init__(kernel, start, clock)

    def keys(self, utilities: Floats) -> NDArray[Any]:
        """Numbers that sort exactly as the fractions utility / scale do."""
        if self._small:
            return utilities / self.scales
        # Two unequal fractions with scales below 2**50 differ by more than 2**-100.
        return (utilities.astype(np.int64).astype(object) << 100) // self.scales

    def thresholds(self, holders: Ints) -> tuple[Floats, Floats]:
        """Holders x rows: the utility at which a row reaches the holder's level, and exceeds it."""
        points = self.utilities[holders, None].astype(np.int64) * self.scales
        scales = self.scales[holders, None]
        return (-(-points // scales)).astype(np.float64), (points // scales + 1).astype(np.float64)

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        super().accept(selected, utilities)
        self._levels, self._holders, level = np.unique(
            self.keys(utilities), return_index=True, return_inverse=True
        )
        # Count the members by slot. Odd slots are the list's levels, and even ones lie between.
        self._counts = np.bincount(2 * level + 1, self.weights, 2 * len(self._levels) + 1)

    @property
    def members_proved(self) -> int:
        """How many members are on the proved levels."""
        return int(self._counts[: 2 * self.proved].sum())

    @property
    def levels(self) -> int:
        return len(self._levels)

    def best_of(self, utilities: Floats) -> int:
        # Keep the rivals with the highest worst level and the fewest members on it, and repeat.
        rivals, keys = np.arange(len(utilities)), self.keys(utilities)
        while len(rivals) > 1:
            worst = keys.min(axis=1)
            level = worst.max()
            rivals, keys = rivals[worst == level], keys[worst == level]
            if (keys == keys[0]).all():
                break
            stuck = keys == level
            keys[stuck] = np.inf
            counts = stuck @ self.weights
            fewest = counts == counts.min()
            rivals, keys = rivals[fewest], keys[fewest]
        return int(rivals[0])

    def urgency(self, utilities: Floats) -> Floats:
        scales = self.scales.astype(np.float64)
        shares = utilities / scales
        spread = (shares - shares.min()) / (shares.mean() - shares.min() + 1e-30)
        return self.weights / scales * np.exp(-6 * np.minimum(spread, 4))

    def node_cells(self, kernel: Kernel) -> int:
        members, goods = kernel.values.shape
        return 2 * members * goods // (8 if self.unserved > MANY_UNSERVED else 1)

    def examine(self, kernel: Kernel, nodes: Nodes, *, root: bool) -> Nodes:
        if not self._started:
            self._started = True
            climb(kernel, self, kernel.picks(self.selected)[None], SWAPS)
        if self.unserved > MANY_UNSERVED:
            return self._coverage.examine(kernel, nodes, self._examine_needs, root=root)
        return self._examine_needs(kernel, nodes)

    def _examine_needs(self, kernel: Kernel, nodes: Nodes) -> Nodes:
        window = Window.of(kernel, nodes.states, self.clock)
        alive, needs = self._needs(kernel, nodes.states, window)
        if not alive.any():
            return nodes[alive]
        if not alive.all():
            nodes, window = nodes[alive], window[alive]
        nodes = refute(kernel, nodes, window, needs, self.clock)
        if len(nodes):
            rounded = kernel.feasible.rounded(nodes.x, nodes.states)
            if self.offer(kernel, rounded) or self._rounds % CLIMB_EVERY == 0:
                climb(kernel, self, rounded, SWAPS)
            self._rounds += 1
        return nodes

    def _first_difference(self, bounds: Floats) -> tuple[Ints, Floats]:
        """The lowest slot in which each node's bounds differ from the best list, and by how many.

        The count is positive where the bounds are the better list.
        """
        keys = self.keys(bounds)
        slots = self._levels.searchsorted(keys) + self._levels.searchsorted(keys, "right")
        count, width = len(bounds), len(self._counts)
        slots += np.arange(0, count * width, width)[:, None]
        counts = np.bincount(slots.ravel(), np.tile(self.weights, count), count * width)
        spare = self._counts - counts.reshape(count, width)
        first = (spare != 0).argmax(axis=1)
        return first, spare[np.arange(count), first]

    def _needs(self, kernel: Kernel, states: Ints, window: Window) -> tuple[Mask, Needs]:
        """The nodes whose members' own upper bounds beat the best list, and their needs."""
        have = kernel.utilities(states == IN)
        reach, favorite = window.reach(self.clock)
        first, exceptions = self._first_difference(have + reach)
        alive = (exceptions > 0) & (first < 2 * (self.depth or len(self._counts)))
        have, reach, first, exceptions = have[alive], reach[alive], first[alive], exceptions[alive]
        least, most = self.thresholds(self._holders[first // 2])
        least, most = (
            np.minimum(np.ceil(np.maximum(need - have, 0) / kernel.grains) * kernel.grains, reach)
            for need in (least, most)
        )
        # Identical members rise together, so a row with too many of them cannot be excused.
        least = np.where(self.weights > exceptions[:, None], most, least)
        enough = (least < most) @ self.weights <= exceptions
        most[enough], exceptions[enough] = least[enough], 0
        return alive, Needs(least, most, exceptions, favorite[alive])
