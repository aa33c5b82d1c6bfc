"""Random ratings on which leximin does not finish in any time that a test has."""

import random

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
