"""Prove a leximin selection's lowest levels one by one, while the main tree works on all of them.

A depth-first tree that is stopped has proved nothing about any level. These smaller trees have, and
they often find better selections too, since they look only at the members who count most.
"""

from allocation.search.goals.leximin import Leximin
from allocation.search.tree.branch_and_bound import ROUND_CELLS, Tree
from allocation.search.tree.kernel import Kernel


class WorstLevels:
    def __init__(self, kernel: Kernel, goal: Leximin) -> None:
        self._kernel, self._goal = kernel, goal
        self._start()
        self.work = 0

    @property
    def is_done(self) -> bool:
        return self._goal.proved >= self._goal.levels

    def search(self) -> None:
        """One round of the tree for the lowest level that is not proved."""
        goal, before = self._goal, self._tree.work
        goal.depth = self._depth
        try:
            is_over = next(self._rounds, True)
        finally:
            goal.depth = None
        self.work += max(self._tree.work - before, ROUND_CELLS)
        if is_over:
            goal.proved = max(goal.proved, self._depth)
        if goal.proved >= self._depth:
            self._start()

    def _start(self) -> None:
        self._depth = self._goal.proved + 1
        self._tree = Tree(self._kernel, self._goal, is_part=True)
        self._rounds = self._tree.rounds()
