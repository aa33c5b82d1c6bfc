"""Split nodes."""

import numpy as np

from allocation.arrays import Mask
from allocation.search.feasible import FREE, IN, OUT
from allocation.search.nodes import Nodes

# A good that the relaxation is sure of can still be the one to branch on.
DOUBT = 0.05


def branch(nodes: Nodes, dominates: Mask, splits: int = 1) -> Nodes:
    """One child takes a good with all that dominate it; the other drops it with all it dominates.

    The good is the most fractional one, weighted by its stake, so that both children's bounds move.
    Children that contradict an earlier decision are left out. The child that agrees with the
    relaxation comes last, to be searched first. Each further split divides the children again.
    """
    priority = (nodes.x + DOUBT) * (1 - nodes.x + DOUBT) * nodes.stakes
    states, parents = nodes.states, np.arange(len(nodes))
    for _ in range(splits):
        goods = np.where(states == FREE, priority[parents], -1).argmax(axis=1)
        takes = (nodes.x[parents, goods] >= 0.5).repeat(2)
        takes[::2] ^= True
        states, parents, goods = states.repeat(2, axis=0), parents.repeat(2), goods.repeat(2)
        decided = np.where(takes[:, None], dominates.T[goods], dominates[goods])
        decided[np.arange(len(goods)), goods] = True
        verdict = np.where(takes, np.int8(IN), np.int8(OUT))[:, None]
        consistent = ~(decided & (states == -verdict)).any(axis=1)
        states, parents = np.where(decided, verdict, states)[consistent], parents[consistent]
    children = nodes[parents]
    children.states = states
    return children
