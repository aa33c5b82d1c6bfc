"""How ties are broken: a seed shuffles the goods, and the earlier of two equal goods wins."""

import hashlib

from allocation.clock import Deadline
from allocation.input_checks import whole_number
from allocation.instances.feasible import FREE
from allocation.instances.public_goods import PublicGoods
from allocation.rules import Rule

# Trying every swap takes members x goods x picks steps. So many take hundredths of a second.
MAX_LOT_CELLS = 2_000_000


def shuffled_order(goods: int, seed: int | None) -> list[int]:
    """Shuffle the goods by hashes, since a random generator may change between versions."""
    if seed is None:
        return list(range(goods))
    seed = whole_number(seed, "seed")
    return sorted(range(goods), key=lambda j: hashlib.sha256(f"{seed}:{j}".encode()).digest())


def draw_lots(rule: Rule, goods: PublicGoods, picks: tuple[int, ...], seed: int) -> tuple[int, ...]:
    """Swap picks for equally good ones that the shuffle puts earlier.

    The search keeps the first of two equal selections, and it starts from the more popular one.
    """
    if goods.values.size * len(picks) > MAX_LOT_CELLS:
        return picks
    order = [good for good in shuffled_order(len(goods.state), seed) if goods.state[good] == FREE]
    scorer, drawn = rule.scorer(goods), frozenset(picks)
    while True:
        before = drawn
        for place, good in reversed(list(enumerate(order))):
            if good in drawn and (adds := [each for each in order[:place] if each not in drawn]):
                drawn = scorer.equal_swap(drawn, [good], adds, Deadline(None)) or drawn
        if drawn == before:
            return tuple(sorted(drawn))
