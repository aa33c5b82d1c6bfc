"""The rule `nash`: serve the most members, then maximize the product of their utilities."""

import numpy as np

from allocation.arrays import Ints
from allocation.checks import PROP1
from allocation.instances.decisions import Instance
from allocation.messages import gettext_noop
from allocation.rules.base import Guarantees, PartOfShare, ProductRule, Reason
from allocation.rules.compare_selections import Score, Scorer, product
from allocation.rules.nash_smooth import NASH_SMOOTH
from allocation.rules.run import Run
from allocation.search.goals.nash import Nash
from allocation.search.tree.goal import Goal


class NashRule(ProductRule):
    name, title = "nash", gettext_noop("Balanced")
    summary = gettext_noop(
        "Gives something to as many members as possible, "
        "then makes the product of their points as high as it can be (Nash welfare)."
    )
    guarantees: Guarantees = (
        PROP1,
        PartOfShare("RRS / n", lambda member, n: member.utility * n >= member.rrs),
        PartOfShare("Prop / (2n - 1)", lambda m, n: m.utility * (2 * n - 1) >= m.prop),
    )
    gentler = NASH_SMOOTH

    def goal(self, run: Run) -> Goal:
        return Nash(run.kernel, run.selected, run.clock, np.zeros(len(run.kernel.weights)))

    def floors(self, instance: Instance) -> Ints | int:
        """The utility that each member must have before anything else counts."""
        return 0

    def scorer(self, instance: Instance) -> Scorer:
        floors = self.floors(instance)

        def score(got: Ints) -> Score:
            served = int(instance.weights[got > 0].sum())
            return bool((got >= floors).all()), served, product(got.clip(1), instance.weights)

        return Scorer(instance, score, lambda table: np.log(table.clip(1)))

    def reason(self, picked: Score, other: Score) -> Reason:
        return "share" if not other[0] else "served" if other[1] < picked[1] else "balance"


NASH = NashRule()
