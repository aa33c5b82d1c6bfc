"""The rule `leximin`: the worst off first, each member measured against their own favorites."""

import numpy as np

from allocation.checks import PROP1, RRS
from allocation.instances.decisions import Instance
from allocation.instances.public_goods import PublicGoods
from allocation.messages import gettext_noop
from allocation.rules.base import HALF_OF_PROP, OptimizingRule, Reason
from allocation.rules.compare_selections import Score, Scorer, leximin_scorer
from allocation.rules.run import Run
from allocation.search.goals.leximin import Leximin
from allocation.search.tree.goal import Goal
from allocation.shares import leximin_scales

_AGAINST_THE_BEST = gettext_noop(
    "Does the most for whoever is worst off, then for the next, "
    "each measured against the most that they could get (leximin)."
)


class LeximinRule(OptimizingRule):
    name, title = "leximin", gettext_noop("Worst off first")
    summary = gettext_noop(
        "Does the most for whoever is worst off, then for the next, "
        "each measured against their own favorites (leximin)."
    )
    summaries = dict.fromkeys(("budget", "decisions", "private"), _AGAINST_THE_BEST)
    guarantees = (PROP1, RRS, HALF_OF_PROP)
    is_slow = True

    def starts_with_turns(self, goods: PublicGoods) -> bool:
        return True

    def goal(self, run: Run) -> Goal:
        scales = leximin_scales(run.instance, run.clock)[run.kernel.members]
        return Leximin(run.kernel, run.selected, run.clock, np.maximum(scales, 1))

    def levels_proved(self, run: Run) -> int:
        return run.levels_proved()

    def scorer(self, instance: Instance) -> Scorer:
        return leximin_scorer(instance, np.maximum(leximin_scales(instance), 1))

    def reason(self, picked: Score, other: Score) -> Reason:
        return "worst_off"


LEXIMIN = LeximinRule()
