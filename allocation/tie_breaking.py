"""How ties are broken: a seed shuffles the goods, and the search keeps the first best selection."""

import hashlib

from allocation.input_checks import whole_number


def shuffled_order(goods: int, seed: int | None) -> list[int]:
    """Shuffle the goods by hashes, since a random generator may change between versions."""
    if seed is None:
        return list(range(goods))
    seed = whole_number(seed, "seed")
    return sorted(range(goods), key=lambda j: hashlib.sha256(f"{seed}:{j}".encode()).digest())
