"""The leaves of the tree: nodes so near their end that scoring them is cheaper than a bound."""

import numpy as np

from allocation.instances.feasible import Endings
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel


def offer_endings(kernel: Kernel, goal: Goal, endings: Endings) -> None:
    """Offer every selection of these nodes."""
    width = len(kernel.weights) + len(kernel.goods) * goal.judges_picks
    for some in goal.clock.blocks(len(endings.complete), width):
        goal.offer(kernel, endings.complete[some])
    if not len(endings.nearly):
        return
    before = kernel.utilities(endings.nearly)
    nodes, goods = endings.flips.nonzero()
    signs = np.where(endings.nearly[nodes, goods], -1, 1)[:, None]
    for some in goal.clock.blocks(len(nodes), width):
        after = before[nodes[some]] + signs[some] * kernel.values.T[goods[some]]
        if len(rows := goal.contenders(after)):
            picks = endings.nearly[nodes[some][rows]]
            picks[np.arange(len(rows)), goods[some][rows]] ^= True
            goal.offer(kernel, picks)
