"""Bound the gap between the best selection of a stopped search and the Nash optimum."""

import math
from dataclasses import dataclass

import numpy as np

from allocation.arrays import Floats, Mask
from allocation.instances.public_goods import PublicGoods
from allocation.tolerance import TOLERANCE


@dataclass(frozen=True)
class Ceiling:
    """Proved limits on every selection that beats the best so far.

    Such a selection serves at most `served` members, and its sum of logarithms is at most
    `constant` plus the `terms` of those whom it serves.
    """

    served: int
    constant: float
    terms: Floats
    #: How many members each term stands for.
    weights: Floats
    #: Which terms belong to members who are served whatever is picked.
    certain: Mask

    @classmethod
    def plain(cls, instance: PublicGoods, shift: Floats | int, says: Floats | int) -> "Ceiling":
        """A ceiling that needs no search: no pick gives a member more than their favorite does."""
        voters = instance.favorites > 0
        most = instance.favorites * max(1, instance.feasible.most_picks) + shift
        terms = (np.log(np.maximum(most, 1)) * says)[voters]
        weights = instance.weights[voters].astype(np.float64)
        return cls(instance.voters, 0.0, terms, weights, np.zeros(len(terms), bool))

    def with_idle(self, members: int) -> "Ceiling":
        """This ceiling with `members` more members, who get one point whatever is picked."""
        terms, weights = np.append(self.terms, 0), np.append(self.weights, members)
        certain = np.append(self.certain, True)
        return Ceiling(self.served + members, self.constant, terms, weights, certain)

    def gaps(self, logs: Floats) -> tuple[float, int]:
        """`Result.gap` and `Result.served_gap`, given each served member's part of the score."""
        order = np.where(self.certain, -np.inf, -self.terms).argsort()
        totals = self.constant + self.terms[order].repeat(self.weights[order].astype(int)).cumsum()
        means = (totals / np.arange(1, len(totals) + 1))[max(0, len(logs) - 1) : self.served]
        mean = logs.mean() if len(logs) else 0.0
        gap = math.expm1(min(700, means.max(initial=mean) - mean + TOLERANCE))
        return gap, max(0, self.served - len(logs))
