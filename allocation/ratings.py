"""A table of ratings with its names, as files and polls supply it."""

from collections.abc import Sequence
from dataclasses import dataclass

from allocation.arrays import Ints, Mask


@dataclass(frozen=True)
class Ratings:
    members: Sequence[str]
    items: Sequence[str]
    #: Members x items, in whole numbers.
    values: Ints | Sequence[Sequence[int]]
    #: How many steps of `values` make one unit of the source: 2 for half stars.
    unit: int = 1
    #: Members x items: false where a 0 in `values` stands for "unrated". None if there is no such.
    rated: Mask | None = None
