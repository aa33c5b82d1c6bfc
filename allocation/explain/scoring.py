"""Which of two selections a rule prefers, decided in whole numbers and fractions."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from allocation.arrays import Floats, Ints, blocks
from allocation.clock import Deadline
from allocation.instances.decisions import Instance, as_goods
from allocation.shares import leximin_scales, round_robin_shares

Score = tuple[Any, ...]

# Far above rounding error. A false match costs only one exact comparison.
SAME_SKETCH = 1e-11


class Scorer:
    """Scores selections of goods under one rule. `greedy` maximizes nothing, and has no scorer."""

    def __init__(self, instance: Instance, rule: str) -> None:
        self._instance = as_goods(instance)
        self._rule = rule
        ones = np.ones(len(instance.weights), np.int64)
        self._scales = np.maximum(leximin_scales(instance), 1) if rule == "leximin" else ones
        self._floors = round_robin_shares(instance) if rule == "nash-rrs" else 0 * ones

    def score(self, selected: Collection[int]) -> Score:
        """Higher is better, and equal means exactly as good."""
        utilities, weights = self._instance.utilities(selected), self._instance.weights
        match self._rule:
            case "popular":
                return (sum(u * count for u, count in _tally(utilities.tolist(), weights).items()),)
            case "nash-smooth":
                return (_product(utilities + 1, weights),)
            case "nash" | "nash-rrs":
                has_shares = bool((utilities >= self._floors).all())
                served = int(weights[utilities > 0].sum())
                return has_shares, served, _product(np.maximum(utilities, 1), weights)
            case "leximin" | "leximin-raw":
                return _sorted_runs(utilities, self._scales, weights)
        raise NotImplementedError(f"The rule {self._rule} has no score.")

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

    def _fitting(self, rest: Collection[int], adds: Ints) -> Iterator[int]:
        """Those of `adds` that make a feasible selection of `rest`."""
        feasible = self._instance.feasible
        for part in blocks(len(adds), feasible.goods):
            picks = adds[part, None] == np.arange(feasible.goods)
            picks[:, list(rest)] = True
            yield from adds[part][feasible.allows(picks)].tolist()

    def _sketch(self, utilities: Ints) -> Floats:
        """A float for each column of members x selections. Equal scores have equal sketches."""
        terms: Floats
        if self._rule == "popular":
            terms = utilities.astype(float)
        elif self._rule in ("nash", "nash-rrs"):
            terms = np.log(np.maximum(utilities, 1))
        else:
            terms = np.log1p(utilities / self._scales[:, None])
        return (terms * self._instance.weights[:, None]).sum(axis=0)  # type: ignore[no-any-return]


def _tally(figures: Iterable[Any], weights: Ints) -> Counter[Any]:
    """How many members have each figure."""
    counts: Counter[Any] = Counter()
    for figure, weight in zip(figures, weights.tolist(), strict=True):
        counts[figure] += weight
    return counts


def _product(factors: Ints, weights: Ints) -> int:
    counts = _tally(factors.tolist(), weights)
    return math.prod(int(factor**count) for factor, count in counts.items())


def _sorted_runs(utilities: Ints, scales: Ints, weights: Ints) -> Score:
    """Compares as the sorted list of utility / scale does: more at a low level is worse."""
    levels: Counter[Fraction] = Counter()
    pairs = zip(utilities.tolist(), scales.tolist(), strict=True)
    for pair, count in _tally(pairs, weights).items():
        levels[Fraction(*pair)] += count
    return tuple((level, -count) for level, count in sorted(levels.items()))
