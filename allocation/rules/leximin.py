"""The rule `leximin`: the worst off first, each member measured against their own favorites."""

import numpy as np

from allocation.arrays import Ints
from allocation.checks import PROP1, RRS
from allocation.clock import Clock
from allocation.instances.decisions import Instance
from allocation.instances.public_goods import PublicGoods
from allocation.messages import gettext_noop
from allocation.rules.base import HALF_OF_PROP
from allocation.rules.leximin_raw import RawLeximinRule
from allocation.shares import leximin_scales

_AGAINST_THE_BEST = gettext_noop(
    "Does the most for whoever is worst off, then for the next, "
    "each measured against the most that they could get (leximin)."
)


class LeximinRule(RawLeximinRule):
    name, title = "leximin", gettext_noop("Worst off first")
    summary = gettext_noop(
        "Does the most for whoever is worst off, then for the next, "
        "each measured against their own favorites (leximin)."
    )
    summaries = dict.fromkeys(("budget", "decisions", "private"), _AGAINST_THE_BEST)
    guarantees = (PROP1, RRS, HALF_OF_PROP)

    def starts_with_turns(self, goods: PublicGoods) -> bool:
        return True

    def scales(self, instance: Instance, clock: Clock | None = None) -> Ints:
        return np.maximum(leximin_scales(instance, clock), 1)


LEXIMIN = LeximinRule()
