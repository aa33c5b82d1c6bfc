"""Leximin in one tree: turn the best sorted list so far into a need for each member."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.arrays import Floats, Ints, Mask
from allocation.search.clock import Clock
from allocation.search.core import Core
from allocation.search.feasible import IN
from allocation.search.goal import Goal
from allocation.search.needs import Needs, refute
from allocation.search.nodes import Nodes
from allocation.search.swaps import climb
from allocation.search.tune import P
from allocation.search.window import Window


class Leximin(Goal):
    """Maximize the sorted list of utility / scale, worst first."""

    def __init__(self, core: Core, start: tuple[int, ...], clock: Clock, scales: Ints) -> None:
        highest = core.base.max() + float(core.values.max(initial=0)) * core.feasible.k
        # Below this size, unequal fractions round to unequal floats and products fit in 64 bits.
        self._small = highest * float(scales.max()) < 2**52
        self.scales = scales if self._small else scales.astype(object)
        self._rounds = 0
        super().__init__(core, start, clock)

    def keys(self, utilities: Floats) -> NDArray[Any]:
        """Numbers in exactly the order of utility / scale."""
        if self._small:
            return utilities / self.scales
        return (utilities.astype(np.int64).astype(object) << 100) // self.scales

    def accept(self, selected: tuple[int, ...], utilities: Floats) -> None:
        super().accept(selected, utilities)
        self._levels, self._holders, level = np.unique(
            self.keys(utilities), return_index=True, return_inverse=True
        )
        self._counts = np.bincount(2 * level + 1, self.weights, 2 * len(self._levels) + 1)

    def best_of(self, utilities: Floats) -> int:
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
        return self.weights / scales * np.exp(-P("sharp", 6) * np.minimum(spread, 4))

    def first_duals(self, core: Core) -> Floats:
        return np.tile(self.weights, 2).astype(np.float32)

    def node_cells(self, core: Core) -> int:
        return 2 * core.values.size

    def examine(self, core: Core, nodes: Nodes, *, root: bool) -> tuple[Nodes, Floats]:
        window = Window.of(core, nodes.states)
        alive, needs = self._needs(core, nodes.states, window)
        if not alive.any():
            return nodes[alive], nodes.x[alive]
        if not alive.all():
            nodes, window = nodes[alive], window[alive]
        nodes, stakes = refute(core, nodes, window, needs, self.clock)
        if len(nodes):
            rounded = core.feasible.chooser(nodes.states)(nodes.x)
            self._rounds += 1
            if self.offer(core, rounded) or self._rounds <= P("early", 4) or self._rounds % P("every", 8) == 0:
                climb(core, self, rounded[self.best_of(core.utilities(rounded))], P("lpairs", 1024))
        return nodes, stakes

    def _needs(self, core: Core, states: Ints, window: Window) -> tuple[Mask, Needs]:
        """The nodes whose members' own upper bounds beat the best list, and their needs."""
        have = core.utilities(states == IN)
        reach, favorite = window.feasible.reach(window.values, window.states)
        keys = self.keys(have + reach)
        slots = self._levels.searchsorted(keys) + self._levels.searchsorted(keys, "right")
        count, width = len(states), len(self._counts)
        spread = slots + np.arange(0, count * width, width)[:, None]
        counts = np.bincount(spread.ravel(), np.tile(self.weights, count), count * width)
        spare = self._counts - counts.reshape(count, width)
        first = (spare != 0).argmax(axis=1)
        exceptions = spare[np.arange(count), first]
        alive = exceptions > 0
        have, reach, first, exceptions = have[alive], reach[alive], first[alive], exceptions[alive]

        holders = self._holders[first // 2, None]
        points = self.utilities[holders].astype(np.int64) * self.scales
        least = (-(-points // self.scales[holders])).astype(np.float64)
        most = (points // self.scales[holders] + 1).astype(np.float64)
        least, most = (
            np.minimum(np.ceil(np.maximum(need - have, 0) / core.grains) * core.grains, reach)
            for need in (least, most)
        )
        least = np.where(self.weights > exceptions[:, None], most, least)
        enough = (least < most) @ self.weights <= exceptions
        most[enough], exceptions[enough] = least[enough], 0
        return alive, Needs(least, most, exceptions, favorite[alive])
