"""Find any selection that gives each member a set amount, or prove that there is none."""

import numpy as np

from allocation.arrays import Floats
from allocation.clock import Clock
from allocation.instances.feasible import IN
from allocation.search.bounds.needs import Needs, refute
from allocation.search.heuristics.local_search import climb
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel
from allocation.search.tree.nodes import Nodes
from allocation.search.tree.window import Window


class Floors(Goal):
    """Minimize the members' shortfall from their floors, pruning nodes where it cannot be 0."""

    has_needs = True

    def __init__(
        self, kernel: Kernel, start: tuple[int, ...], clock: Clock, floors: Floats
    ) -> None:
        self.floors = floors
        super().__init__(kernel, start, clock)

    @property
    def met(self) -> bool:
        return bool((self.utilities >= self.floors).all())

    def best_of(self, utilities: Floats) -> int:
        shortfall = np.maximum(self.floors - utilities, 0) / np.maximum(self.floors, 1)
        return int(shortfall.sum(axis=1).argmin())

    def urgency(self, utilities: Floats) -> Floats:
        return np.where(utilities < self.floors, 1, 0.2) / np.maximum(utilities, self.floors + 1)

    def node_cells(self, kernel: Kernel) -> int:
        return 2 * kernel.values.size

    def examine(self, kernel: Kernel, nodes: Nodes, *, root: bool) -> Nodes:
        need = np.maximum(self.floors - kernel.utilities(nodes.states == IN), 0)
        window = Window.of(kernel, nodes.states, self.clock)
        needs = Needs(need, need, np.zeros(len(nodes)), window.values.max(axis=2))
        nodes = refute(kernel, nodes, window, needs, self.clock)
        if len(nodes):
            climb(kernel, self, kernel.feasible.rounded(nodes.x, nodes.states))
        return nodes[:0] if self.met else nodes
