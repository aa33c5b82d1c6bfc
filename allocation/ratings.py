"""A table of ratings with its names, as files and polls supply it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from allocation.arrays import Ints, Mask


@dataclass(frozen=True)
class Ratings:
    members: Sequence[str]
    items: Sequence[str]
    #: Members x items, in whole numbers.
    values: Ints | Sequence[Sequence[int]]
    #: How many steps of `values` make one unit of the source: 2 for half stars.
    unit: int = 1
    #: Members x items: False where a 0 in `values` stands for "unrated". None if no 0 does.
    rated: Mask | None = None
    #: Each item's cost, exactly as the source has it.
    costs: Sequence[Decimal] | None = None
    currency: str = ""
    #: How many steps of an instance's costs and budget make one unit of money: 100 for cents.
    money_unit: int = 1
    #: Each item's categories.
    categories: Sequence[Sequence[str]] | None = None
    #: For decisions: the question to which each item is an answer.
    questions: Sequence[str] | None = None
