"""The rule `nash-smooth`: the highest product of 1 + utility."""

import numpy as np

from allocation.instances.decisions import Instance
from allocation.messages import gettext_noop
from allocation.rules.base import ProductRule, Reason
from allocation.rules.compare_selections import Score, Scorer, product
from allocation.rules.run import Run
from allocation.search.goals.product import Product
from allocation.search.tree.goal import Goal


class SmoothNashRule(ProductRule):
    name, title = "nash-smooth", gettext_noop("Gently balanced")
    summary = gettext_noop(
        "Nash welfare with everyone starting at one point, "
        "so that a few members with nothing do not outweigh every loss to the rest."
    )
    summaries = {"private": gettext_noop("Nash welfare with everyone starting at one point.")}
    shift = 1

    def goal(self, run: Run) -> Goal:
        floors = np.zeros(len(run.kernel.weights))
        return Product(run.kernel, run.selected, run.clock, shift=self.shift, floors=floors)

    def scorer(self, instance: Instance) -> Scorer:
        return Scorer(instance, lambda got: (product(got + 1, instance.weights),), np.log1p)

    def reason(self, picked: Score, other: Score) -> Reason:
        return "balance"


NASH_SMOOTH = SmoothNashRule()
