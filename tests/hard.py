"""Hard problems, such as ratings on which leximin does not finish in the time that a test has."""

import random

import numpy as np

from allocation import PublicGoods

MEMBERS, ITEMS, K = 60, 80, 15
_random = random.Random(1)
VALUES = [[_random.randint(0, 5) for _ in range(ITEMS)] for _ in range(MEMBERS)]
NEW_POLL = {
    "title": "The whole year's reading",
    "k": K,
    "rule": "leximin",
    "items": [f"Book {number}" for number in range(1, ITEMS + 1)],
    "members": [f"Reader {number}" for number in range(1, MEMBERS + 1)],
}


def hard_budget():
    """Values that follow the costs make each member's own best bundle a hard knapsack."""
    rng = np.random.default_rng(0)
    costs = rng.integers(1000, 2000, 14)
    return PublicGoods(
        costs + rng.integers(0, 30, (3, 14)), costs=costs, budget=int(costs.sum() * 0.7)
    )
