"""Branch and bound: shrink the root while that pays, then search batches of nodes depth first."""

from collections.abc import Iterator

import numpy as np

from allocation.arrays import Floats
from allocation.instances.feasible import FREE
from allocation.search.tree.branching import branch
from allocation.search.tree.dominance import Dominance
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel
from allocation.search.tree.leaves import offer_endings
from allocation.search.tree.nodes import Nodes, Stack

MAX_BATCH = 256
# A tree that only looks for candidates does better to dive, so its batches are smaller.
PART_BATCH = 32
BATCH_CELLS = 1 << 20
# A round costs about as much as this many cells even for one node, so small batches split further.
ROUND_CELLS = 1 << 16
MAX_SPLITS = 4
# Scoring every selection outright is quicker than one round, up to this many cells.
LIST_CELLS = 1 << 17
# Once the stack is this large, a batch is one node, which adds at most one waiting node per good.
STACK_BYTES = 64 << 20


class Tree:
    """The search for a selection that beats the goal's best. It can be paused between rounds."""

    def __init__(self, kernel: Kernel, goal: Goal, *, is_part: bool = False) -> None:
        """`is_part` says that `kernel` is part of the problem, so its root bounds only that."""
        self._is_part = is_part
        #: Every selection that is worth finding lies within this kernel.
        self.kernel = kernel
        self.goal = goal
        #: Cells examined so far: a measure of effort that is the same on every machine.
        self.work = 0
        #: The root's fractional selection, which is set before the first round.
        self.root_x: Floats = np.empty(0)

    def rounds(self) -> Iterator[None]:
        """Yields after each round of branching. At the end the goal's selection is optimal."""
        nodes = self._shrunken_root()
        if not len(nodes) or self._list_the_rest():
            return
        dominance = Dominance.of(self.kernel.values, self.kernel.feasible, self.goal.clock)
        nodes.states[0] = dominance.verdicts(self.kernel.feasible)
        nodes = self._undecided(nodes)
        if not len(nodes):
            return
        dominance = dominance.among(nodes.states[0] == FREE)
        nodes, stack = self._drop_settled(nodes), Stack()
        self.root_x = nodes.x[0]
        while True:
            yield
            cells = self.goal.node_cells(self.kernel)
            room = ROUND_CELLS // max(1, len(nodes) * cells)
            splits = 1 if stack else max(1, min(MAX_SPLITS, room.bit_length() - 1))
            stack.push(self._undecided(branch(nodes, dominance, splits)))
            if not stack:
                return
            most = PART_BATCH if self._is_part else MAX_BATCH
            batch = min(most, BATCH_CELLS // cells) if stack.nbytes < STACK_BYTES else 1
            nodes = self._examine(stack.pop(max(1, batch)))

    def _shrunken_root(self) -> Nodes:
        """Bound the root again and again, dropping the goods that it settles."""
        root = self._undecided(self.goal.root(self.kernel))
        root = self._drop_settled(root) if len(root) else root
        idle = 0
        while len(root) and len(root := self._examine(root, root=not self._is_part)):
            before = len(self.kernel.goods)
            root = self._drop_settled(root)
            goods = len(self.kernel.goods)
            idle = 0 if goods < 0.8 * before else idle + 1
            # The more goods are left, the more fruitless tries we allow before giving up.
            if goods < 64 << idle:
                break
        return root

    def _list_the_rest(self) -> bool:
        """If the root has left only a few selections, offer them all."""
        rows, goods = self.kernel.values.shape
        selections = self.kernel.feasible.listed(LIST_CELLS // (rows + goods))
        if selections is not None:
            self.goal.offer(self.kernel, selections)
        return selections is not None

    def _drop_settled(self, root: Nodes) -> Nodes:
        free = root.states[0] == FREE
        if free.all():
            return root
        self.kernel = self.kernel.without_settled(root.states[0])
        return root.columns(free)

    def _examine(self, nodes: Nodes, *, root: bool = False) -> Nodes:
        self.goal.clock.check()
        self.goal.clock.nodes += len(nodes)
        self.work += max(ROUND_CELLS, len(nodes) * self.goal.node_cells(self.kernel))
        return self._undecided(self.goal.examine(self.kernel, nodes, root=root))

    def _undecided(self, nodes: Nodes) -> Nodes:
        """Finish the nodes that are at most one choice from their end, and return the others."""
        endings = self.kernel.feasible.endings(nodes.states)
        if endings.is_open.all():
            return nodes
        offer_endings(self.kernel, self.goal, endings)
        return nodes[endings.is_open]
