"""Branching: split each node into two children on one good.

One child takes a good with all that dominate it, and the other drops it with all that it
dominates. The good is the one whose stake, times the relaxation's doubt x (1 - x), is highest, so
that the bounds of both children move.
"""

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.instances.feasible import FREE, IN, OUT
from allocation.search.tree.dominance import Dominance
from allocation.search.tree.nodes import Nodes

# A good that the relaxation is sure of can still be the one to branch on.
DOUBT = 0.05


def branch(nodes: Nodes, dominance: Dominance, splits: int = 1) -> Nodes:
    """The children of these nodes. Each further split divides the children again.

    The child that agrees with the relaxation comes last, to be searched first. Children that
    contradict an earlier decision are left out.
    """
    priority = (nodes.x + DOUBT) * (1 - nodes.x + DOUBT) * nodes.stakes
    states, parents = nodes.states, np.arange(len(nodes))
    for _ in range(splits):
        free = states == FREE
        goods = np.where(free, priority[parents], -1).argmax(axis=1)
        leaning = nodes.x[parents, goods]
        if dominance.kinds is not None:
            twins = (dominance.kinds == dominance.kinds[goods, None]) & free
            goods, leaning = _borderline_twin(twins, nodes.x[parents])
        takes = (leaning >= 0.5).repeat(2)
        takes[::2] ^= True
        states, parents, goods = states.repeat(2, axis=0), parents.repeat(2), goods.repeat(2)
        decided = np.where(takes[:, None], dominance.table.T[goods], dominance.table[goods])
        decided[np.arange(len(goods)), goods] = True
        verdict = np.where(takes, np.int8(IN), np.int8(OUT))[:, None]
        consistent = ~(decided & (states == -verdict)).any(axis=1)
        states, parents = np.where(decided, verdict, states)[consistent], parents[consistent]
    children = nodes[parents]
    children.states = states
    return children


def _borderline_twin(twins: Mask, x: Floats) -> tuple[Ints, Floats]:
    """Of identical goods only the number counts. Where x takes 3.4 of them, split at the fourth."""
    total = (x * twins).sum(axis=1)
    before = np.clip(np.floor(total), 0, np.maximum(twins.sum(axis=1) - 1, 0))
    return (twins.cumsum(axis=1) > before[:, None]).argmax(axis=1), total - before
