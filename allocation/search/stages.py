"""Prove an objective with HiGHS, one stage after another. False means that HiGHS gave up.

Where a great many selections are exactly as good, the tree's rough bounds cannot drop them and a
linear program's exact bound can.
"""

import numpy as np

from allocation.search.ladders import Ladders
from allocation.search.leximin import Leximin
from allocation.search.product import Product
from allocation.search.total import Total
from allocation.tolerance import TOLERANCE


def prove_product(ladders: Ladders, goal: Product) -> bool:
    """Above the floors, first the most members served, and then the highest sum of logarithms."""
    core = ladders.core
    ladders.require(goal.floors)
    served = np.full(len(core.weights), 1.0 - goal.shift)
    if not ladders.prove_count(served):
        return False
    ladders.require(served)
    if goal.unserved:
        ladders.tie_to_first_rungs()
    # An unserved member counts as 1. The count just required keeps their first rung first.
    start, lower, upper = (
        np.log(np.maximum(utilities + goal.shift, 1))
        for utilities in (core.base, ladders.lower, ladders.lower + core.grains[ladders.rows])
    )
    constant = float(start @ core.weights)
    gains = (upper - lower) * core.weights[ladders.rows]
    most = ladders.maximum(gains, goal.score + TOLERANCE / 2 - constant)
    return bool(constant + most <= goal.score + TOLERANCE)


def prove_total(ladders: Ladders, goal: Total) -> bool:
    core = ladders.core
    gains, base = (core.weights * core.grains)[ladders.rows], core.base @ core.weights
    most = ladders.maximum(gains, float(goal.utilities @ core.weights - base) + 0.5)
    return bool(base + most < goal.utilities @ core.weights + 0.75)


def prove_leximin(ladders: Ladders, goal: Leximin) -> bool:
    """At each level of the best list, from the bottom, lift as many members above it as can be."""
    waiting = np.ones(len(goal.weights), bool)
    while waiting.any():
        rows = waiting.nonzero()[0]
        reach, exceed = goal.thresholds(rows[goal.keys(goal.utilities)[rows].argmin(), None])
        ladders.require(reach[0])
        if not ladders.prove_count(exceed[0]):
            return False
        waiting = goal.utilities >= exceed[0]
    return True
