"""Branch and bound: shrink the root while that pays, then search batches of nodes depth first."""

from collections.abc import Iterator

import numpy as np

from allocation.arrays import Floats, Mask, blocks
from allocation.search.branching import branch
from allocation.search.core import Core
from allocation.search.dominance import decided_by, dominance
from allocation.search.feasible import FREE
from allocation.search.goal import Goal
from allocation.search.nodes import Nodes, Stack
from allocation.search.tune import P

MAX_BATCH = P("batch", 256)
BATCH_CELLS = P("cells", 1 << 19)
# A round costs about as much as this many cells even for one node, so small batches split further.
ROUND_CELLS = P("round", 1 << 14)
# Past this, batches shrink to one node, which adds at most one waiting node for each good.
STACK_BYTES = 64 << 20


class Tree:
    """The search for a selection that beats the goal's best. It can be paused between rounds."""

    def __init__(self, core: Core, goal: Goal) -> None:
        #: Every selection that is worth finding lies within this core.
        self.core = core
        self.goal = goal
        #: Cells examined so far: a measure of effort that is the same on every machine.
        self.work = 0

    def rounds(self) -> Iterator[None]:
        """Yields after each round of branching. At the end the goal's selection is optimal."""
        shrunk = self._shrink_root()
        if shrunk is None:
            return
        nodes, stakes, dominates = shrunk
        cells = self.goal.node_cells(self.core)
        batch = max(1, min(MAX_BATCH, BATCH_CELLS // cells))
        stack = Stack()
        while True:
            yield
            splits = 1
            while not stack and 0 < len(nodes) * cells << splits + 1 <= ROUND_CELLS and splits < 6:
                splits += 1
            stack.push(self._undecided(branch(nodes, stakes, dominates, splits)))
            if not stack:
                return
            nodes, stakes = self._examine(stack.pop(batch if stack.nbytes < STACK_BYTES else 1))

    def _shrink_root(self) -> tuple[Nodes, Floats, Mask] | None:
        """Bound the root and drop the goods that it settles. None if that ends the search."""
        core, goal = self.core, self.goal
        states = np.zeros((1, len(core.goods)), np.int8)
        x = np.full(states.shape, core.feasible.k / len(core.goods), np.float32)
        root = self._undecided(Nodes(states, x, goal.first_duals(core)[None]))
        idle = 0
        while len(root):
            before = len(self.core.goods)
            root, stakes = self._examine(root, root=True)
            if not len(root):
                return None
            root, stakes = self._drop_settled(root, stakes)
            goods = len(self.core.goods)
            idle = 0 if goods < 0.8 * before else idle + 1
            # The more goods are left, the more tries it is worth to be rid of some.
            if goods < 64 << idle:
                break
        else:
            return None
        dominates = dominance(self.core.values, goal.clock)
        root.states[0] = decided_by(dominates, self.core.feasible)
        if not self._finish_easy(root)[0]:
            return None
        free = root.states[0] == FREE
        return *self._drop_settled(root, stakes), dominates[free][:, free]

    def _drop_settled(self, root: Nodes, stakes: Floats) -> tuple[Nodes, Floats]:
        free = root.states[0] == FREE
        if free.all():
            return root, stakes
        self.core = self.core.without_settled(root.states[0])
        return Nodes(root.states[:, free], root.x[:, free], root.duals), stakes[:, free]

    def _examine(self, nodes: Nodes, *, root: bool = False) -> tuple[Nodes, Floats]:
        self.goal.clock.check()
        self.goal.clock.nodes += len(nodes)
        self.work += max(ROUND_CELLS, len(nodes) * self.goal.node_cells(self.core))
        nodes, stakes = self.goal.examine(self.core, nodes, root=root)
        is_open = self._finish_easy(nodes)
        return (nodes, stakes) if is_open.all() else (nodes[is_open], stakes[is_open])

    def _undecided(self, nodes: Nodes) -> Nodes:
        is_open = self._finish_easy(nodes)
        return nodes if is_open.all() else nodes[is_open]

    def _finish_easy(self, nodes: Nodes) -> Mask:
        """Offer every selection of the nodes that are at most one choice from the end.

        Returns the nodes that need more search than that.
        """
        is_open, completions = self.core.feasible.finish(nodes.states)
        for rows in blocks(len(completions), len(self.core.values)):
            self.goal.clock.check()
            self.goal.offer(self.core, completions[rows])
        return is_open
