"""A kernel as a knapsack, in which identical goods are one kind with a count."""

from dataclasses import dataclass

import numpy as np

from allocation.arrays import Ints, Mask
from allocation.clock import Clock
from allocation.instances.feasible import ExactlyK, WithinBudget
from allocation.search.tree.kernel import Kernel


@dataclass(frozen=True)
class Knapsack:
    """Money is counted in units of the costs' greatest common divisor. Under k, a good costs 1."""

    #: The kernel's columns of each kind, but no more of them than the budget buys.
    columns: list[list[int]]
    costs: Ints
    budget: int

    @classmethod
    def of(cls, kernel: Kernel, clock: Clock) -> "Knapsack":
        feasible = kernel.feasible
        if isinstance(feasible, WithinBudget):
            unit = max(1, int(np.gcd.reduce(feasible.costs)))
            costs = (feasible.costs // unit).tolist()
            budget = min(feasible.budget // unit, sum(costs))
        else:
            assert isinstance(feasible, ExactlyK)
            costs, budget = [1] * feasible.goods, feasible.k
        kinds: dict[tuple[int, bytes], list[int]] = {}
        for some in clock.blocks(len(costs), len(kernel.values)):
            for column, values in enumerate(kernel.values[:, some].T, some.start):
                same = kinds.setdefault((costs[column], values.tobytes()), [])
                if (len(same) + 1) * costs[column] <= budget:
                    same.append(column)
        columns = [same for same in kinds.values() if same]
        return cls(columns, np.array([costs[same[0]] for same in columns], np.int64), budget)

    @property
    def counts(self) -> Ints:
        return np.array([len(same) for same in self.columns], np.int64)

    @property
    def firsts(self) -> list[int]:
        """One column of each kind."""
        return [same[0] for same in self.columns]

    def picks(self, kernel: Kernel, taken: Ints) -> Mask:
        """A batch of one feasible selection: `taken` goods of each kind, filled up with others."""
        picks = np.zeros((1, len(kernel.goods)), bool)
        for same, count in zip(self.columns, taken.tolist(), strict=True):
            picks[0, same[:count]] = True
        return kernel.feasible.rounded(picks, np.zeros(picks.shape, np.int8))
