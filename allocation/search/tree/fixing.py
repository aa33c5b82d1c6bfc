"""Use a bound's prices to prune nodes, and to fix single goods in or out."""

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.instances.feasible import FREE, Feasible


def fix(
    feasible: Feasible, states: Ints, prices: Floats, required: Floats
) -> tuple[Floats, Floats]:
    """Fix, in place, each good whose other state would cost more than the node's slack.

    In any better selection, a node's free goods must reach the total price `required`. Returns the
    price of each node's dearest selection, and its slack: by how much that exceeds the requirement.
    A node with a negative slack holds no better selection.
    """
    total, margins = feasible.margins(prices, states)
    slack = total - required
    verdict = (margins > slack[:, None]).astype(np.int8) - (margins < -slack[:, None])
    np.copyto(states, verdict, where=states == FREE)
    return total, slack
