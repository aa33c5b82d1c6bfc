"""The rule `nash-smooth`: the highest product of 1 + utility."""

import numpy as np

from allocation.instances.decisions import Instance
from allocation.results import Result
from allocation.rules.base import (
    OptimizingRule,
    Reason,
    gettext_noop,
)
from allocation.rules.run import Run
from allocation.rules.scoring import Score, Scorer, product
from allocation.search.goals.product import Product
from allocation.search.tree.goal import Goal

# A search for the best product may overlook one part in a billion of it. While every utility is
# below this limit, one more point for any member changes the product by far more than that.
SAFE_UTILITY = 10**8


class SmoothNashRule(OptimizingRule):
    name, title = "nash-smooth", gettext_noop("Gently balanced")
    summary = gettext_noop(
        "Nash welfare with everyone starting at one point, "
        "so that one member cannot force an item on a large group."
    )
    summaries = {"private": gettext_noop("Nash welfare with everyone starting at one point.")}

    def goal(self, run: Run) -> Goal:
        floors = np.zeros(len(run.core.weights))
        return Product(run.core, run.selected, run.clock, shift=1, floors=floors)

    def scorer(self, instance: Instance) -> Scorer:
        return Scorer(instance, lambda got: (product(got + 1, instance.weights),), np.log1p)

    def reason(self, picked: Score, other: Score) -> Reason:
        return "balance"

    def gaps(self, run: Run) -> tuple[float, int]:
        return run.product_gaps(shift=1)

    def proves_pareto(self, result: Result) -> bool:
        return result.optimal and max(result.utilities) < SAFE_UTILITY


NASH_SMOOTH = SmoothNashRule()
