"""The goal of the highest sum of utilities. Only a budget or overlapping quotas make it hard."""

import numpy as np

from allocation.arrays import Floats
from allocation.instances.feasible import IN
from allocation.search.heuristics.local_search import climb
from allocation.search.tree.fixing import fix
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel, prices_of
from allocation.search.tree.nodes import Nodes
from allocation.tolerance import ROUNDING


class Total(Goal):
    """The sum of utilities. A good's price is its total value, and any gain is at least 1."""

    def best_of(self, utilities: Floats) -> int:
        totals = utilities @ self.weights
        if totals.max() < 2**53:
            return int(totals.argmax())
        exact = utilities.astype(np.int64).astype(object) @ self.weights.astype(np.int64)
        return int(exact.argmax())

    def urgency(self, utilities: Floats) -> Floats:
        return self.weights

    def node_cells(self, kernel: Kernel) -> int:
        return 4 * sum(kernel.values.shape)

    def examine(self, kernel: Kernel, nodes: Nodes, *, root: bool) -> Nodes:
        feasible, totals = kernel.feasible, prices_of(self.weights, kernel.values)
        prices = np.broadcast_to(totals, nodes.states.shape)
        nodes.x = feasible.chooser(nodes.states)(prices).astype(np.float32)
        picks = feasible.rounded(prices / feasible.sizes, nodes.states)
        if root:
            climb(kernel, self, picks)
        else:
            self.offer(kernel, picks)
        best = self.utilities @ self.weights
        have = kernel.base @ self.weights + (nodes.states == IN) @ totals
        required = (best + 1) * (1 - ROUNDING) - have
        _, slack = fix(feasible, nodes.states, prices, required)
        nodes.set_stakes(prices)
        return nodes[slack >= 0]
