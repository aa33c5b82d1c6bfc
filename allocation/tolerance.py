"""When floating point may be trusted with a proof. Every bound and call to HiGHS keeps to it.

Utilities are whole numbers below 2**53, so floats hold them exactly, and selections are compared
in exact arithmetic. Floats only decide which selections need no look, in one of two ways:

- **With a margin.** A bound discards a node only if it falls short by more than rounding could
  explain. That is always sound. Leximin, totals, shares and counts of members are bounded this way.
- **On trust.** A bound on a Nash product also discards what could be better by less than
  `TOLERANCE`, and HiGHS discards by tolerances of its own. Without that, ties would have to be
  listed one by one. It is allowed only where the functions below say that floats can resolve the
  smallest difference that counts. Anywhere else the margin is used and HiGHS proves nothing, so the
  tree either finishes exactly or is stopped, and the result is then only the best found.
"""

#: The part of a Nash product that a trusted bound may overlook: one in a billion. Half of it is
#: spent on discarding ties, and half is kept for rounding. It is also the margin of bounds whose
#: terms are about 1 in size.
TOLERANCE = 1e-9
#: The margin of a sum of many terms, as a part of its size. One step of rounding is 1e-16.
ROUNDING = 1e-12
#: Up to this many steps, moving one step between two members changes a product by at least ten
#: times `TOLERANCE`, unless it only swaps their utilities.
MOST_STEPS = 10**4
#: Up to this sum of logarithms, rounding stays within the half of `TOLERANCE` that is kept for it.
LARGEST_LOGARITHM = 10**6
#: HiGHS keeps its default tolerance of 1e-6, since it gives wrong answers with a finer one. So one
#: unit must be at least ten times that part of any factor in a row, and of a whole objective.
LARGEST_FOR_HIGHS = 10**5


def resolves_product(most_steps: float, logarithm: float) -> bool:
    """Whether floats may be trusted with a product of factors and a logarithm this large."""
    return most_steps <= MOST_STEPS and logarithm <= LARGEST_LOGARITHM


def resolves_for_highs(largest: float) -> bool:
    """Whether HiGHS can tell whole numbers apart that are as large as this."""
    return largest <= LARGEST_FOR_HIGHS
