"""Which of two selections a rule prefers, decided in whole numbers and fractions."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.clock import Deadline
from allocation.instances.decisions import Instance

Score = tuple[Any, ...]

# Two sketches (see `Scorer._sketch`) this close count as equal. An exact comparison then decides.
SAME_SKETCH = 1e-11
# Fractional powers cannot be multiplied out, so their logarithms are compared to so many decimals.
DIGITS, SPARE_DIGITS = 40, 25


class Scorer:
    """Scores selections of goods under one rule.

    `exact` turns the members' utilities into a score. `rough` turns a table of utilities into one
    float for each cell, such that equal scores have equal weighted sums. It only makes the search
    for ties quicker, and may be left out.
    """

    def __init__(
        self,
        instance: Instance,
        exact: Callable[[Ints], Score],
        rough: Callable[[Ints], Floats] = np.zeros_like,
    ) -> None:
        self._instance, self._exact, self._rough = instance.goods, exact, rough

    def score(self, selected: Collection[int]) -> Score:
        """The selection's score. Higher is better, and equal means exactly as good."""
        return self._exact(self._instance.utilities(selected))

    def equal_swap(
        self,
        selected: Collection[int],
        drops: Sequence[int],
        adds: Sequence[int],
        deadline: Deadline,
    ) -> frozenset[int] | None:
        """`selected` with one of `drops` replaced by one of `adds`, if feasible and as good."""
        values, score = self._instance.values, self.score(selected)
        utilities = self._instance.utilities(selected)
        sketch = self._sketch(utilities[:, None])
        for part in blocks(len(adds), len(values)):
            with_adds = utilities[:, None] + values.take(adds[part], axis=1)
            for drop in drops:
                if deadline.passed:
                    return None
                sketches = self._sketch(with_adds - values[:, [drop]])
                matches = np.array(adds[part])[np.isclose(sketches, sketch, SAME_SKETCH, 0)]
                rest = frozenset(selected) - {drop}
                for add in self._fitting(rest, matches):
                    swapped = rest | {add}
                    if self.score(swapped) == score:
                        return swapped
                    if deadline.passed:
                        return None
        return None

    def as_good(self, selected: Collection[int], rivals: Mask) -> Iterator[frozenset[int]]:
        """Those of `rivals`, a selections x goods table, that are exactly as good, in order."""
        sketch = self._sketch(self._instance.utilities(selected)[:, None])
        table = (self._instance.values.astype(float) @ rivals.T).astype(np.int64)
        score = self.score(selected)
        for rival in rivals[np.isclose(self._sketch(table), sketch, SAME_SKETCH, 0)]:
            if self.score(picks := frozenset(np.flatnonzero(rival).tolist())) == score:
                yield picks

    def _fitting(self, rest: Collection[int], adds: Ints) -> Iterator[int]:
        """The goods among `adds` that make a feasible selection when added to `rest`."""
        feasible = self._instance.feasible
        for part in blocks(len(adds), feasible.goods):
            picks = adds[part, None] == np.arange(feasible.goods)
            picks[:, list(rest)] = True
            yield from adds[part][feasible.allows(picks)].tolist()

    def _sketch(self, utilities: Ints) -> Floats:
        """A float for each column of members x selections. Equal scores have equal sketches."""
        return (self._rough(utilities) * self._instance.weights[:, None]).sum(axis=0)


def tally(figures: Iterable[Any], weights: Ints) -> Counter[Any]:
    """How many members have each figure."""
    counts: Counter[Any] = Counter()
    for figure, weight in zip(figures, weights.tolist(), strict=True):
        counts[figure] += weight
    return counts


def product(factors: Ints, weights: Ints) -> int:
    counts = tally(factors.tolist(), weights)
    return math.prod(int(factor**count) for factor, count in counts.items())


def weighted_logarithm(says: Sequence[Fraction], weights: Ints) -> Callable[[Ints], Decimal]:
    """A function for the logarithm of a product with these powers. Equal ones come out equal."""
    with localcontext(prec=DIGITS + SPARE_DIGITS):
        pairs = zip(says, weights.tolist(), strict=True)
        powers = [Decimal(say.numerator * weight) / say.denominator for say, weight in pairs]

    def logarithm(factors: Ints) -> Decimal:
        with localcontext(prec=DIGITS + SPARE_DIGITS):
            terms = map(operator.mul, powers, map(_ln, factors.tolist()))
            return round(sum(terms, Decimal(0)), DIGITS)

    return logarithm


@lru_cache(maxsize=4096)
def _ln(number: int) -> Decimal:
    return Decimal(number).ln()


def leximin_scorer(instance: Instance, scales: Ints) -> Scorer:
    """A scorer whose scores compare as the sorted lists of utility / scale do, lowest first."""

    def levels(utilities: Ints) -> Score:
        counts: Counter[Fraction] = Counter()
        pairs = zip(utilities.tolist(), scales.tolist(), strict=True)
        for pair, count in tally(pairs, instance.weights).items():
            counts[Fraction(*pair)] += count
        return tuple((level, -count) for level, count in sorted(counts.items()))

    return Scorer(instance, levels, lambda table: np.log1p(table / scales[:, None]))
