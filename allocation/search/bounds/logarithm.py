"""Bound a weighted sum of logarithms by prices.

For any slope s > 0, a member's log u is at most c(s) + s u, where c(s) is the highest value of
log t - s t over the whole numbers t that the member may end on. Summed over the members, with a
price of sum(w s v) for each good, no selection in a node scores above

    sum(w (c(s) + s have)) + the highest total price of free goods

That holds for any slopes. The best are about 1 / u at the node's fractional optimum, which a few
Frank-Wolfe steps approach.
"""

import numpy as np

from allocation.arrays import Floats
from allocation.clock import Clock
from allocation.search.bounds.cuts import Cuts
from allocation.search.tree.kernel import Kernel
from allocation.search.tree.nodes import Nodes


def frank_wolfe(
    kernel: Kernel,
    nodes: Nodes,
    shift: Floats | int,
    lowest: Floats,
    steps: int,
    clock: Clock,
    cuts: Cuts | None = None,
) -> Floats:
    """Move each node's x towards its fractional optimum. Returns the slopes.

    Each step goes towards the dearest selection, as far as one Newton step says.
    """
    choose = kernel.feasible.chooser(nodes.states)
    dtype = kernel.values.dtype
    weights, base = kernel.powers.astype(dtype), (kernel.base + shift).astype(dtype)
    # A fractional utility may be 0. Its slope is capped at 2 / lowest, enough to push it back up.
    low = (lowest / 2).astype(dtype)
    x = kernel.feasible.resized(nodes.x, nodes.states).astype(dtype)
    values, by_good, column = kernel.values, kernel.values.T, weights[:, None]
    utilities = base + x @ by_good
    for _ in range(steps):
        clock.check()
        at = np.maximum(utilities, low)
        prices = (weights / at) @ values
        if cuts:
            pull = cuts.multipliers(x)
            prices += pull @ cuts.factors
        towards = choose(prices) - x
        move = towards @ by_good
        ratio = move / at
        rise, bend = ratio @ column, (ratio * ratio) @ column
        if cuts:
            along = towards @ cuts.factors.T
            rise += np.vecdot(pull, along)[:, None]
            bend += cuts.stiffness * np.vecdot((pull > 0) | (along < 0), along * along)[:, None]
        # The step's length lies between 0 and 1, and is found without ever dividing by 0.
        rise = np.maximum(rise, 1e-30)
        length = rise / np.maximum(bend, rise)
        utilities += length * move
        x += length * towards
    nodes.x = x.astype(np.float32)
    return 1 / np.maximum(utilities, low, dtype=np.float64)


def intercepts(slopes: Floats, lowest: Floats) -> Floats:
    """c(s): the highest log t - s t over whole numbers t from `lowest` up."""
    below = lowest + np.maximum(np.floor(1 / slopes - lowest), 0)
    return np.log(below) - slopes * below + np.maximum(np.log1p(1 / below) - slopes, 0)
