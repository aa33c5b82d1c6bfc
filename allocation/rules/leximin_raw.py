"""The rule `leximin-raw`: the fewest points first, with every rating taken at face value."""

import numpy as np

from allocation.arrays import Ints
from allocation.clock import Clock
from allocation.instances.decisions import Instance
from allocation.messages import gettext_noop
from allocation.rules.base import OptimizingRule, Reason
from allocation.rules.compare_selections import Score, Scorer, leximin_scorer
from allocation.rules.run import Run
from allocation.search.goals.leximin import Leximin
from allocation.search.tree.goal import Goal


class RawLeximinRule(OptimizingRule):
    name, title = "leximin-raw", gettext_noop("Fewest points first")
    summary = gettext_noop(
        "Does the most for whoever has the fewest points, then for the next, "
        "taking all ratings at face value."
    )
    is_slow = True

    def scales(self, instance: Instance, clock: Clock | None = None) -> Ints:
        """What each member's utility is divided by."""
        return np.ones_like(instance.weights)

    def goal(self, run: Run) -> Goal:
        scales = self.scales(run.instance, run.clock)[run.kernel.members]
        return Leximin(run.kernel, run.selected, run.clock, scales)

    def levels_proved(self, run: Run) -> int:
        return run.levels_proved()

    def scorer(self, instance: Instance) -> Scorer:
        return leximin_scorer(instance, self.scales(instance))

    def reason(self, picked: Score, other: Score) -> Reason:
        return "worst_off"


LEXIMIN_RAW = RawLeximinRule()
