"""Which of two selections a rule prefers, decided in whole numbers and fractions."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from allocation.arrays import Floats, Ints, blocks
from allocation.explain.deadline import Deadline
from allocation.instances import PublicGoods
from allocation.shares import leximin_scales, round_robin_shares

Score = tuple[Any, ...]

# Far above rounding error. A false match costs only one exact comparison.
SAME_SKETCH = 1e-11


class Scorer:
    """Scores selections under one rule. `greedy` maximizes nothing, and so has no scorer."""

    def __init__(self, instance: PublicGoods, rule: str) -> None:
        self._instance = instance
        self._rule = rule
        ones = np.ones(len(instance.values), np.int64)
        self._scales = np.maximum(leximin_scales(instance), 1) if rule == "leximin" else ones
        self._floors = round_robin_shares(instance) if rule == "nash-rrs" else 0 * ones

    def score(self, selected: Collection[int]) -> Score:
        """Higher is better, and equal means exactly as good."""
        utilities = self._instance.utilities(selected)
        match self._rule:
            case "popular":
                return (sum(utilities.tolist()),)
            case "nash-smooth":
                return (_product(utilities + 1),)
            case "nash" | "nash-rrs":
                served = utilities[utilities > 0]
                return bool((utilities >= self._floors).all()), len(served), _product(served)
            case "leximin" | "leximin-raw":
                return _sorted_runs(utilities, self._scales)
        raise NotImplementedError(f"The rule {self._rule} has no score.")

    def equal_swap(
        self,
        selected: Collection[int],
        drops: Sequence[int],
        adds: Sequence[int],
        deadline: Deadline,
    ) -> frozenset[int] | None:
        """`selected` with one of `drops` replaced by one of `adds`, at exactly the same score."""
        values, score = self._instance.values, self.score(selected)
        utilities = self._instance.utilities(selected)
        sketch = self._sketch(utilities[:, None])
        for part in blocks(len(adds), len(values)):
            with_adds = utilities[:, None] + values.take(adds[part], axis=1)
            for drop in drops:
                if deadline.passed:
                    return None
                sketches = self._sketch(with_adds - values[:, [drop]])
                for match in np.flatnonzero(np.isclose(sketches, sketch, SAME_SKETCH, 0)):
                    swapped = frozenset(selected) - {drop} | {adds[part][int(match)]}
                    if self.score(swapped) == score:
                        return swapped
                    if deadline.passed:
                        return None
        return None

    def _sketch(self, utilities: Ints) -> Floats:
        """A float for each column of members x selections. Equal scores have equal sketches."""
        terms: Floats
        if self._rule == "popular":
            terms = utilities.astype(float)
        elif self._rule in ("nash", "nash-rrs"):
            terms = np.log(np.maximum(utilities, 1))
        else:
            terms = np.log1p(utilities / self._scales[:, None])
        return terms.sum(axis=0)  # type: ignore[no-any-return]


def _product(factors: Ints) -> int:
    return math.prod(factor**count for factor, count in Counter(factors.tolist()).items())


def _sorted_runs(utilities: Ints, scales: Ints) -> Score:
    """Compares as the sorted list of utility / scale does: more at a low level is worse."""
    levels: Counter[Fraction] = Counter()
    for pair, count in Counter(zip(utilities.tolist(), scales.tolist(), strict=True)).items():
        levels[Fraction(*pair)] += count
    return tuple((level, -count) for level, count in sorted(levels.items()))
