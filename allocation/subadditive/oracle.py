"""The two questions that may be put to a valuation, and checks on its answers."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from fractions import Fraction

from allocation.errors import InputError
from allocation.input_checks import MAX_GOODS, good_numbers, whole_number

Bundle = frozenset[int]


class Valuation(ABC):
    """One member's value for every set of the goods 0 to `goods` - 1.

    The empty set is worth 0, no set is worth less than a part of it (monotone), and no set is worth
    more than its parts together (subadditive).
    """

    goods: int
    #: A good never adds more to a set than to a part of that set. Then `demand` is not asked.
    submodular = False

    @abstractmethod
    def value(self, bundle: Collection[int]) -> int:
        """What these distinct goods are worth together, as a whole number."""

    @abstractmethod
    def demand(self, price: Fraction) -> Collection[int]:
        """Any set with the highest value less cost, where every good costs `price` >= 0."""


def check_valuation(valuation: Valuation, name: str) -> None:
    if not isinstance(valuation, Valuation):
        raise InputError(f"{name} must be a Valuation, not a {type(valuation).__name__}.")
    goods = whole_number(getattr(valuation, "goods", None), f"{name}.goods")
    if not 1 <= goods <= MAX_GOODS:
        raise InputError(f"{name} has {goods:,} goods, but it must have 1 to {MAX_GOODS:,}.")
    if nothing := value_of(valuation, Bundle()):
        raise InputError(f"{name} values the empty set at {nothing}, but that must be 0.")


def value_of(valuation: Valuation, bundle: Bundle) -> int:
    value = whole_number(valuation.value(bundle), "The answer of value()")
    if value < 0:
        raise InputError(f"value() gave {value} for goods {sorted(bundle)}; values start at 0.")
    return value


def demand_of(valuation: Valuation, price: Fraction) -> Bundle:
    return Bundle(good_numbers(valuation.demand(price), valuation.goods, "The answer of demand()"))
