"""Find r goods that are worth at least half as much as the best r.

First find a price p at which two sets are both in demand: S with at most r goods, and L with more.
No set has a higher value less cost, so no r goods are worth more than

    v(S) + p (r - |S|)  =  (1 - w) v(S) + w v(L),    where w = (r - |S|) / (|L| - |S|) <= r / |L|.

Cut L into q = ceil(|L| / r) parts of at most r goods, and let A be the highest value among those
parts and S. Subadditivity gives v(L) <= q A, so the bound is at most A (1 + w (q - 1)). Since
q - 1 < |L| / r, that is at most 2 A.
"""

from fractions import Fraction
from functools import partial

from allocation.errors import InputError
from allocation.input_checks import whole_number
from allocation.subadditive.valuations import (
    Bundle,
    Valuation,
    check_valuation,
    demand_of,
    value_of,
)


def maximize(valuation: Valuation, size: int) -> tuple[int, ...]:
    """Find a good bundle for one member: the procedure Maximize of the paper's Section 6.

    A submodular valuation needs no prices: adding the best good each time reaches 1 - 1/e.

    Returns:
        At most `size` goods, to which `valuation` gives at least half the value of the best such.
    """
    check_valuation(valuation, "valuation")
    if (size := whole_number(size, "size")) < 0:
        raise InputError(f"size is {size}, but it must be 0 or more.")
    if size >= valuation.goods:
        return tuple(range(valuation.goods))
    bundle = Bundle() if valuation.submodular or not size else _by_prices(valuation, size)
    return tuple(sorted(_topped_up(valuation, bundle, size)))


def _by_prices(valuation: Valuation, size: int) -> Bundle:
    value = partial(value_of, valuation)
    small, large, price = _in_demand_together(valuation, size)
    goods = sorted(large)
    parts = (Bundle(goods[start : start + size]) for start in range(0, len(goods), size))
    best = max(small, *parts, key=value)
    if 2 * value(best) < value(small) + price * (size - len(small)):
        raise InputError(
            f"The valuation is not subadditive: goods {goods} are worth more than their parts."
        )
    return best


def _in_demand_together(valuation: Valuation, size: int) -> tuple[Bundle, Bundle, Fraction]:
    """Ask at the price that makes the two sets equally good, until no set beats them there.

    A set that does has a size between theirs and replaces one, so there are at most m questions.
    """
    value = partial(value_of, valuation)
    small, large = Bundle(), Bundle(range(valuation.goods))
    while (price := Fraction(value(large) - value(small), len(large) - len(small))) >= 0:
        asked = demand_of(valuation, price)
        surplus = value(asked) - value(small) - price * (len(asked) - len(small))
        if surplus == 0:
            return small, large, price
        if surplus < 0 or not len(small) < len(asked) < len(large):
            break
        small, large = (asked, large) if len(asked) <= size else (small, asked)
    raise InputError(
        f"At the price {price} the valuation contradicts itself: "
        "either it is not monotone, or demand() did not give a best set."
    )


def _topped_up(valuation: Valuation, bundle: Bundle, size: int) -> Bundle:
    """Add the best good while there is room and that helps."""
    value = partial(value_of, valuation)
    while len(bundle) < size:
        larger = (bundle | {good} for good in range(valuation.goods) if good not in bundle)
        if value(best := max(larger, key=value)) <= value(bundle):
            break
        bundle = best
    return bundle
