"""The rule `nash-rrs`: `nash` among the selections that give everyone their round-robin share."""

from allocation.arrays import Ints
from allocation.checks import PROP1, RRS
from allocation.instances.decisions import Instance
from allocation.instances.public_goods import PublicGoods
from allocation.messages import gettext_noop
from allocation.rules.base import HALF_OF_PROP
from allocation.rules.nash import NASH, NashRule
from allocation.rules.run import Run
from allocation.search.goals.floors import Floors
from allocation.search.goals.nash import Nash
from allocation.search.tree.goal import Goal
from allocation.shares import round_robin_shares


class NashWithSharesRule(NashRule):
    name, title = "nash-rrs", gettext_noop("Balanced, with fair shares")
    summary = gettext_noop(
        "The best balance (Nash welfare) among the lists that give each member "
        "at least what taking turns would."
    )
    summaries = {
        "budget": gettext_noop(
            "The best balance (Nash welfare) among the lists that give each member "
            "at least what their equal part of the budget would buy."
        )
    }
    guarantees = (PROP1, RRS, HALF_OF_PROP)

    def is_compared(self, *, has_shares: bool) -> bool:
        return has_shares  # With no shares to give, this rule is the same as `nash`.

    def starts_with_turns(self, goods: PublicGoods) -> bool:
        return True

    def search(self, run: Run) -> None:
        if reach_shares(run):
            super().search(run)
        else:
            run.fallback, run.shares_impossible = NASH.name, True
            NASH.search(run)

    def goal(self, run: Run) -> Goal:
        return Nash(
            run.kernel, run.selected, run.clock, run.shares[run.kernel.members].astype(float)
        )

    def floors(self, instance: Instance) -> Ints:
        return round_robin_shares(instance)


def reach_shares(run: Run) -> bool:
    """Give the run a selection that meets every share, or prove that there is none.

    Taking turns has met them already, unless pins, vetoes or quotas are in the way.
    """
    kernel = run.kernel
    if kernel.leaves_out(run.goods, run.shares > 0):
        return False
    goal = Floors(kernel, run.selected, run.clock, run.shares[kernel.members].astype(float))
    if not goal.met and kernel.has_choice:
        run.prove(goal)
    return goal.met


NASH_RRS = NashWithSharesRule()
