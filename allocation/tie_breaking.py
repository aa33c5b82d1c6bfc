"""How a seed breaks ties: it shuffles goods and members, and the earliest best selection wins.

Of two equally good selections, the earlier is the one that holds the first good, in the shuffled
order, on which they differ. For private goods, a good of the search is an item with its owner.
"""

import hashlib
import math
from collections.abc import Callable
from itertools import combinations

import numpy as np

from allocation.arrays import Ints, Mask
from allocation.clock import Deadline
from allocation.errors import InputError
from allocation.input_checks import whole_number
from allocation.instances.decisions import Instance
from allocation.instances.feasible import FREE, IN, ExactlyK
from allocation.instances.public_goods import PublicGoods
from allocation.rules.compare_selections import Scorer

# Trying every swap takes members x goods x picks steps. So many take hundredths of a second.
MAX_LOT_CELLS = 2_000_000
# Every selection is scored if there are at most so many, and so many cells of their utilities.
MAX_LISTED, MAX_LISTED_CELLS = 5000, 500_000
# Otherwise ties are found by solving again, on tables of at most so many cells.
MAX_SOLVED_CELLS = 5000
# With more members than this, the order of their turns no longer favors anyone much.
MAX_SHUFFLED_MEMBERS = 5000

Picks = frozenset[int]
#: Gives the best picks of an instance, or None if the effort for the lot has run out.
Solver = Callable[[Instance], Picks | None]


def shuffled_order(goods: int, seed: int | None) -> list[int]:
    """Shuffle the goods by hashes, since a random generator may change between versions."""
    if seed is None:
        return list(range(goods))
    seed = whole_number(seed, "seed")
    return sorted(range(goods), key=lambda j: hashlib.sha256(f"{seed}:{j}".encode()).digest())


def member_places(values: Ints, seed: int | None) -> Ints | None:
    """Each member's place in a shuffle. It follows their values, and not the row that they have."""
    if seed is None or len(values) > MAX_SHUFFLED_MEMBERS:
        return None
    lots = [
        hashlib.sha256(b"%d:%s" % (seed, row.astype("<i4").tobytes())).digest() for row in values
    ]
    return np.argsort(sorted(range(len(lots)), key=lots.__getitem__))


def can_draw_lots(goods: PublicGoods, picks: int) -> bool:
    return goods.values.size * picks <= MAX_LOT_CELLS


def draw_lots(
    instance: Instance, scorer: Scorer, picks: Picks, seed: int, solver: Solver, deadline: Deadline
) -> Picks:
    """The earliest of the selections that are as good as `picks`, as far as they can be found."""
    goods = instance.goods
    order = [good for good in shuffled_order(len(goods.state), seed) if goods.state[good] == FREE]
    if picks.issuperset(order) or picks.isdisjoint(order):
        return picks
    if (every := _every_selection(instance, order)) is not None:
        every = every[np.lexsort(~every[:, order[::-1]].T)]
        return next(scorer.as_good(picks, every), picks)
    picks = _swapped_forward(scorer, picks, order, deadline)
    if isinstance(goods.feasible, ExactlyK) and goods.feasible.k - len(goods.include) in (
        1,
        len(order) - 1,
    ):
        return picks  # Every other selection is one swap away.
    return (
        _solved_forward(instance, scorer, picks, order, solver)
        if goods.values.size <= MAX_SOLVED_CELLS
        else picks
    )


def _every_selection(instance: Instance, free: list[int]) -> Mask | None:
    """Selections x goods, or None if there are too many."""
    goods = instance.goods
    most = min(MAX_LISTED, MAX_LISTED_CELLS // sum(goods.values.shape))
    pools = instance.pools()
    every: Mask = (goods.state == IN)[None]
    count = math.prod(math.comb(len(pool), places) for pool, places in pools)
    if (count if pools else 2 ** len(free)) > most:
        return None
    if not pools:  # Under a budget, any of the free goods may be picked.
        every = every.repeat(2 ** len(free), axis=0)
        every[:, free] = np.arange(len(every))[:, None] >> np.arange(len(free)) & 1
    for pool, places in pools:
        chosen = np.array(list(combinations(pool, places)))
        own = np.zeros((len(chosen), len(goods.state)), bool)
        np.put_along_axis(own, chosen, True, axis=1)
        every = (every[:, None] | own).reshape(-1, len(goods.state))
    is_vetoed = every[:, list(goods.exclude)].any(axis=1)
    return every.compress(goods.feasible.allows(every) & ~is_vetoed, axis=0)


def _swapped_forward(scorer: Scorer, picks: Picks, order: list[int], deadline: Deadline) -> Picks:
    """Swap picks for equally good ones that the shuffle puts earlier."""
    before = None
    while picks != before:
        before = picks
        for place, good in reversed(list(enumerate(order))):
            if good in picks and (adds := [each for each in order[:place] if each not in picks]):
                picks = scorer.equal_swap(picks, [good], adds, deadline) or picks
    return picks


def _solved_forward(
    instance: Instance, scorer: Scorer, picks: Picks, order: list[int], solver: Solver
) -> Picks:
    """Go down the order, and keep each good that some best selection holds with those before it."""
    score, free = scorer.score(picks), [good for good in order if good in picks]

    def rival(include: list[int], exclude: list[int]) -> Picks | None:
        try:
            case = instance.narrowed(include, exclude)
        except InputError:  # No selection is like that.
            return None
        found = solver(case)
        return found if found is not None and scorer.score(found) == score else None

    # Most results have no tie. One would hold the first few picks and lack the next.
    if not any(rival(free[:i], [free[i]]) for i in reversed(range(len(free)))):
        return picks
    kept, passed = list[int](), list[int]()
    for good in order:
        if picks.issubset([*kept, *instance.goods.include]):
            break
        if good not in picks:
            picks = rival([*kept, good], passed) or picks
        (kept if good in picks else passed).append(good)
    return picks
