"""AlgGreedy (Theorem 27): each member brings a good bundle of floor(k / n) goods."""

import math
from collections.abc import Sequence

from allocation.errors import InputError
from allocation.input_checks import is_list, whole_number
from allocation.results import Result
from allocation.subadditive.maximizing import maximize
from allocation.subadditive.valuations import Bundle, Valuation, check_valuation, value_of


def alg_greedy(valuations: Sequence[Valuation], k: int) -> Result:
    """Exactly `k` goods: the members' own bundles, and then the best Nash gain each time.

    With k >= n, each member gets half of their round-robin share, and at least 1 / (2 (2n - 1)) of
    what any k goods would give them (Theorem 27; docs/library/paper.md says how this differs).

    Args:
        valuations: One for each of the n members, all over the same goods.
        k: How many goods to pick.
    Returns:
        The picks and each member's value for them. They are never marked as optimal.
    """
    everything = Bundle(range(_goods(valuations)))
    if not 1 <= (k := whole_number(k, "k")) <= len(everything):
        raise InputError(
            f"k is {k}, but it must be from 1 to {len(everything)}, the number of goods."
        )
    voters = [each for each in valuations if value_of(each, everything)]
    if not voters:
        raise InputError("Nobody values anything, so there is nothing to choose.")

    def welfare(bundle: Bundle) -> tuple[int, int]:
        served = [value for each in voters if (value := value_of(each, bundle))]
        return len(served), math.prod(served)

    picks = Bundle(good for each in voters for good in maximize(each, k // len(voters)))
    while len(picks) < k:
        picks = max((picks | {good} for good in sorted(everything - picks)), key=welfare)
    utilities = tuple(value_of(each, picks) for each in valuations)
    return Result("greedy", tuple(sorted(picks)), utilities, optimal=False)


def _goods(valuations: Sequence[Valuation]) -> int:
    if not is_list(valuations) or not len(valuations):
        raise InputError("valuations must be a list with one Valuation for each member.")
    for i, valuation in enumerate(valuations):
        check_valuation(valuation, f"valuations[{i}]")
        if valuation.goods != valuations[0].goods:
            raise InputError(
                f"valuations[{i}] has {valuation.goods} goods, "
                f"but valuations[0] has {valuations[0].goods}."
            )
    return valuations[0].goods
