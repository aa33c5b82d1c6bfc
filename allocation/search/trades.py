"""A tabu search for leximin on private goods, in which members give items away or swap them.

The tree's neighborhoods hold only a few items here, since each takes a column for every owner.
"""

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.search.goals.leximin import Leximin
from allocation.search.tree.kernel import Kernel

STEPS = 200
# A member whose level is 1% lower counts about so many percent more. In each walk it rises from a
# number in the first range, which favors efficient selections, to one in the second.
STEEPNESS = (1, 5), (20, 80)
# An item that has moved stays put for a number of steps in this range.
REST = 3, 12
# The tree's work that takes as long as a step does for each pair of items, and beside those.
WORK_A_PAIR, WORK_A_STEP = 4, 20_000


class Trades:
    """Walks from the best selection. `items` has a row of its owners' columns for each item."""

    def __init__(self, kernel: Kernel, goal: Leximin, items: Ints) -> None:
        self._kernel, self._goal = kernel, goal
        self._items = items = items[kernel.values.max(axis=0)[items].any(axis=1)]
        by_owner = kernel.values[:, items]
        self._values = by_owner.max(axis=2).astype(np.float64)
        self._columns = items[np.arange(len(items)), by_owner.argmax(axis=2)]
        self._random = np.random.default_rng(0)
        #: The work that these walks have done since one of them last found a better selection.
        self.wasted = 0

    def search(self) -> None:
        kernel, goal, values = self._kernel, self._goal, self._values
        before, picks = goal.selected, kernel.picks(goal.selected)
        each = np.arange(len(self._items))
        owners = (values * (1 + 1e9 * picks[self._columns])).argmax(axis=0)
        first, last = (self._random.uniform(*end) for end in STEEPNESS)
        free_from = np.zeros(len(each))
        walked = np.empty((STEPS, len(each)), np.intp)
        for step, steepness in enumerate(np.geomspace(first, last, STEPS)):
            goal.clock.check()
            for item, owner in self._best_trade(
                owners, steepness, np.flatnonzero(free_from <= step)
            ):
                owners[item], free_from[item] = owner, step + self._random.integers(*REST)
            walked[step] = self._columns[owners, each]
        picks[self._items] = False
        selections = np.tile(picks, (STEPS, 1))
        np.put_along_axis(selections, walked, True, axis=1)
        goal.offer(kernel, selections[kernel.feasible.allows(selections)])
        spent = STEPS * (WORK_A_STEP + WORK_A_PAIR * len(each) ** 2)
        self.wasted = self.wasted + spent if goal.selected == before else 0

    def _best_trade(self, owners: Ints, steepness: float, free: Ints) -> list[tuple[int, int]]:
        """The gift or swap of `free` items that leaves the least want, as items and new owners."""
        values, scales = self._values, self._goal.scales.astype(np.float64)
        held = values[owners, np.arange(len(owners))]
        have = self._kernel.base + np.bincount(owners, held, len(values))
        middle = max(np.median(have / scales), 1 / scales.max())

        def want(utilities: Floats, rows: Ints) -> Floats:
            return np.exp(-steepness * (utilities / (scales[rows] * middle) - 1))

        everyone, givers, values = np.arange(len(have)), owners[free], values[:, free]
        now, left = want(have, everyone), have[givers] - held[free]
        gifts = want(have + values.T, everyone) - now + (want(left, givers) - now[givers])[:, None]
        gifts[(values.T == 0) | (givers[:, None] == everyone)] = np.inf
        halves = want(left[:, None] + values[givers], givers[:, None]) - now[givers, None]
        halves[(values[givers] == 0) | (givers[:, None] == givers)] = np.inf
        changes = np.hstack([gifts, halves + halves.T])
        if not np.isfinite(changes).any():
            return []
        item, to = divmod(int(changes.argmin()), changes.shape[1])
        if (other := to - len(have)) < 0:
            return [(free[item], to)]
        return [(free[item], givers[other]), (free[other], givers[item])]
