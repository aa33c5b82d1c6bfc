"""Type aliases for numpy arrays, and `blocks`, which cuts a large table into small pieces."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]

BLOCK_CELLS = 1 << 19


def blocks(count: int, width: int) -> Iterator[slice]:
    """Cut `count` rows of `width` cells into slices whose temporary copies stay small."""
    step = max(1, BLOCK_CELLS // max(1, width))
    for start in range(0, count, step):
        yield slice(start, start + step)
