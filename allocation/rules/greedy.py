"""The rule `greedy`: members take turns, and the rest is filled by the gain in Nash welfare."""

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.checks import PROP1, RRS
from allocation.clock import Clock
from allocation.instances.public_goods import PublicGoods
from allocation.messages import gettext_noop
from allocation.rules.base import Rule
from allocation.rules.run import Run
from allocation.search.tree.kernel import Kernel

_IN_TURNS = gettext_noop(
    "Members choose in turn, each taking the best that is still open to them. "
    "Quick, but a better list may exist."
)


class GreedyRule(Rule):
    name, title = "greedy", gettext_noop("Taking turns")
    summary = gettext_noop(
        "Members choose in turn, if there is enough to go round. The rest is filled "
        "one item at a time. Quick, but a better list may exist."
    )
    summaries = {
        "budget": gettext_noop(
            "Each member spends an equal part of the budget, and the rest is spent one item at a "
            "time. Quick, but a better list may exist."
        ),
        "quotas": gettext_noop(
            "Gives each member their own favorites as far as the limits allow, then fills the "
            "list. Quick, but a better list may exist."
        ),
        "decisions": _IN_TURNS,
        "private": _IN_TURNS,
    }
    guarantees = (PROP1, RRS)

    def starts_with_turns(self, goods: PublicGoods) -> bool:
        return True

    def search(self, run: Run) -> None:
        if (kernel := run.kernel).has_choice:
            picks = _fill_by_gain(kernel, run.taken[kernel.goods], run.clock)
            if kernel.feasible.allows(picks[None])[0]:
                run.start = kernel.selection(picks)


def _fill_by_gain(kernel: Kernel, picks: Mask, clock: Clock) -> Mask:
    """Add goods while there is room: first by new members served, then by the rise in the product.

    Under a budget it is the gain for the cost that counts. A good's gain only falls as others are
    taken, so old gains are upper bounds, and only the goods at the top need a new one.
    """
    # One more member served must outweigh any sum of logarithms, each of which is below 40.
    served = 40 * kernel.weights.sum()
    sizes = np.broadcast_to(kernel.feasible.sizes, len(picks))

    def gains_of(goods: Ints) -> Floats:
        after = utilities + kernel.values.T[goods]
        rise = np.log(np.maximum(after, 1) / np.maximum(utilities, 1))
        return (rise + served * ((after > 0) & (utilities == 0))) @ kernel.weights / sizes[goods]

    picks, utilities = picks.copy(), kernel.utilities(picks)
    gains = np.full(len(picks), np.inf)
    at_once = max(4, (1 << 13) // len(utilities))
    while (stale := kernel.feasible.addable(picks)).any():
        gains[~stale] = -np.inf
        while stale[best := int(gains.argmax())]:
            clock.check()
            some = np.flatnonzero(stale)
            some = some[np.argsort(-gains[some], kind="stable")[:at_once]]
            gains[some], stale[some] = gains_of(some), False
        picks[best] = True
        utilities = utilities + kernel.values[:, best]
    return picks


GREEDY = GreedyRule()
