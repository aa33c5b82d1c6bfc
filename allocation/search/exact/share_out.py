"""Prove a product for private goods, by prices for the items and then HiGHS on what they leave.

For any slopes s, the sum of logarithms is at most the members' intercepts (see
`bounds/logarithm.py`) plus, for each item, the highest s v that any member offers for it. A
selection falls short of that bound by what each item's owner offers less than the highest, and by
how far each member's logarithm lies below its tangent. A better selection can afford only so much
of either, which rules out most owners and most utilities.

The tree has the same bound, but works on a table that is as many times wider as there are members.
"""

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.instances.feasible import FREE, OUT, WithinQuotas
from allocation.search.bounds.logarithm import intercepts
from allocation.search.exact.milp import Ladders, prove_product
from allocation.search.goals.product import Product
from allocation.search.tree.kernel import Kernel
from allocation.search.tree.leaves import offer_endings
from allocation.tolerance import TOLERANCE

# The tree is quicker with fewer pairs of an item and an owner, and on a finer scale of values.
FEWEST_PAIRS, FINEST_SCALE = 200, 20
# Items go to the members in parts that follow their offers, more and more sharply.
STEPS, FIRST_BLUR, LAST_BLUR = 150, 0.2, 0.003
# The first program has about this many owners for each item, and gives a selection to beat.
FIRST_OWNERS, EFFORT = 1.6, 400


def private_items(kernel: Kernel) -> Ints | None:
    """Items x their possible owners' columns, if these are many private goods."""
    items = kernel.feasible.alternatives if isinstance(kernel.feasible, WithinQuotas) else None
    if items is None or len(kernel.goods) < FEWEST_PAIRS:
        return None
    return items if np.count_nonzero(kernel.values, axis=0).max() <= 1 else None


def shared_items(kernel: Kernel) -> Ints | None:
    """As `private_items`, if the scale is coarse too."""
    items = private_items(kernel)
    return items if items is not None and kernel.values.max() <= FINEST_SCALE else None


def prove_share_out(kernel: Kernel, goal: Product) -> bool:
    """False if the method does not apply, or HiGHS gave up. The goal may still have gained."""
    items = shared_items(kernel)
    if items is None or goal.unserved or not goal.is_trusted or kernel.says is not None:
        return False
    owners = kernel.values.argmax(axis=0)[items]
    values = kernel.values.max(axis=0)[items].astype(float)
    have, lowest = kernel.base + goal.shift, np.maximum(kernel.base, goal.least) + goal.shift
    slopes = _slopes(owners, values, have, lowest, goal)
    offers = (kernel.weights * slopes)[owners] * values
    tops = intercepts(slopes, lowest)
    bound = (tops + slopes * have) @ kernel.weights + offers.max(axis=1).sum()
    losses = np.empty(len(kernel.goods))
    losses[items] = offers.max(axis=1, keepdims=True) - offers
    points = lowest[:, None] + np.arange(kernel.values.sum(axis=1).max() + 1)
    below = (tops[:, None] - np.log(points) + slopes[:, None] * points) * kernel.weights[:, None]
    allowed = np.sort(losses)[min(int(FIRST_OWNERS * len(items)), len(losses) - 1)]
    allowed = max(allowed, FIRST_BLUR * LAST_BLUR * 10 * offers.max())
    for is_last in False, True:
        slack = bound - goal.score + TOLERANCE
        allowed = slack if is_last else min(allowed, slack)
        state = np.where(losses <= allowed, np.int8(FREE), np.int8(OUT))[None]
        fits = below <= slack
        least = points.min(axis=1, where=fits, initial=points.max()) - goal.shift
        most = points.max(axis=1, where=fits, initial=0) - goal.shift
        is_proved = _prove_within(kernel, goal, state, (least, most))
        if is_proved and allowed >= bound - goal.score + TOLERANCE:
            return True
    return False


def _slopes(owners: Ints, values: Floats, have: Floats, lowest: Floats, goal: Product) -> Floats:
    """Nearly 1 / u for each member's utility u in the best division with items cut into parts."""
    logs = np.log(np.maximum(values * goal.weights[owners], 1e-30))
    levels = np.log(np.maximum(goal.utilities + goal.shift, 1))
    for blur in np.geomspace(FIRST_BLUR, LAST_BLUR, STEPS):
        goal.clock.check()
        offers = (logs - levels[owners]) / blur
        parts = np.exp(np.maximum(offers - offers.max(axis=1, keepdims=True), -50))
        parts *= values / parts.sum(axis=1, keepdims=True)
        got = np.maximum(have + np.bincount(owners.ravel(), parts.ravel(), len(have)), lowest)
        levels += blur * (np.log(got) - levels)
    return np.exp(-levels)


def _prove_within(
    kernel: Kernel, goal: Product, state: Ints, window: tuple[Floats, Floats]
) -> bool:
    endings = kernel.feasible.endings(state)
    if not endings.is_open[0]:
        offer_endings(kernel, goal, endings)
        return True
    return prove_product(Ladders(kernel.without_settled(state[0]), goal, EFFORT, window), goal)
