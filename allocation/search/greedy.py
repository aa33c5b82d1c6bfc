"""The second half of the `greedy` rule: fill a selection by Nash gain."""

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.clock import Clock
from allocation.search.tree.core import Core


def fill_by_gain(core: Core, picks: Mask, clock: Clock) -> Mask:
    """Add goods while there is room: first by new members served, then by the rise in the product.

    Under a budget it is the gain for the cost that counts. A good's gain only falls as others are
    taken, so old gains are upper bounds, and only the goods at the top need a new one.
    """
    # No sum of logarithms outweighs one more member served.
    served = 40 * core.weights.sum()
    sizes = np.broadcast_to(core.feasible.sizes, len(picks))

    def gains_of(goods: Ints) -> Floats:
        after = utilities + core.values.T[goods]
        rise = np.log(np.maximum(after, 1) / np.maximum(utilities, 1))
        return (rise + served * ((after > 0) & (utilities == 0))) @ core.weights / sizes[goods]

    picks, utilities = picks.copy(), core.utilities(picks)
    gains = np.full(len(picks), np.inf)
    at_once = max(4, (1 << 13) // len(utilities))
    while (stale := core.feasible.addable(picks)).any():
        gains[~stale] = -np.inf
        while stale[best := int(gains.argmax())]:
            clock.check()
            some = np.flatnonzero(stale)
            some = some[np.argsort(-gains[some], kind="stable")[:at_once]]
            gains[some], stale[some] = gains_of(some), False
        picks[best] = True
        utilities = utilities + core.values[:, best]
    return picks
