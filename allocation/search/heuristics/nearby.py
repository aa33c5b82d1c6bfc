"""Neighborhood search: keep most of the best selection, and search the rest in a small tree.

A depth-first search that cannot finish stays in one corner of its tree. These searches keep the
best selection improving meanwhile.
"""

import numpy as np

from allocation.instances.feasible import FREE, IN, OUT
from allocation.search.tree.branch_and_bound import ROUND_CELLS, Tree
from allocation.search.tree.kernel import Kernel

FIRST_SIZE = 24
WORK_EACH = 1 << 22
# Goods are ranked by the root's x, plus this part of their rank by price, plus this much noise.
PRICE_PART, NOISE = 0.3, 0.15


class Nearby:
    """Searches near the best selection. `kernel` must hold it, so pass the first of `tree`."""

    def __init__(self, kernel: Kernel, tree: Tree) -> None:
        self._kernel, self._goal = kernel, tree.goal
        self._x = kernel.picks(tree.kernel.taken).astype(np.float64)
        self._x[np.isin(kernel.goods, tree.kernel.goods)] = tree.root_x
        self._random = np.random.default_rng(0)
        # How many goods are set free. It grows while the small trees finish, and shrinks if not.
        self._size = float(FIRST_SIZE)
        #: The work that these searches have done since one of them last found a better selection.
        self.wasted = 0

    def search(self) -> None:
        """Free the most doubtful picks and the most tempting other goods, and search among them."""
        kernel, goal = self._kernel, self._goal
        before, picks = goal.selected, kernel.picks(goal.selected)
        prices = goal.urgency(goal.utilities).astype(kernel.values.dtype) @ kernel.values
        rank = (prices / kernel.feasible.sizes).argsort().argsort() / len(picks)
        order = self._random.normal(self._x + PRICE_PART * rank, NOISE).argsort()
        drops = order[picks[order]][: int(0.4 * self._size)]
        adds = order[~picks[order]][-(int(self._size) - len(drops)) :]
        state = np.where(picks, np.int8(IN), np.int8(OUT))
        state[drops] = state[adds] = FREE
        tree = Tree(kernel.without_settled(state), goal, is_part=True)
        finished = all(tree.work < WORK_EACH for _ in tree.rounds())
        self._size = max(8, min(self._size * (1.1 if finished else 0.9), len(picks)))
        spent = tree.work + kernel.values.size + ROUND_CELLS
        self.wasted = self.wasted + spent if goal.selected == before else 0
