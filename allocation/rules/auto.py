"""The rule `auto`, which stands for whichever Nash rule suits the instance."""

from allocation.instances.decisions import Instance
from allocation.messages import gettext_noop
from allocation.rules.base import Rule
from allocation.rules.nash import NASH
from allocation.rules.nash_rrs import NASH_RRS
from allocation.rules.nash_smooth import NASH_SMOOTH
from allocation.rules.run import Run
from allocation.shares import all_have_shares


class AutoRule(Rule):
    name, title = "auto", gettext_noop("Automatic")
    summary = gettext_noop(
        "Balanced with fair shares where there are enough picks to go round, "
        "and gently balanced otherwise."
    )
    summaries = {
        "budget": gettext_noop(
            "Balanced with fair shares where an equal part of the budget would buy everyone "
            "something, and gently balanced otherwise."
        ),
        "decisions": gettext_noop(
            "Balanced with fair shares where taking turns at the questions would give everyone "
            "something, and gently balanced otherwise."
        ),
        "private": gettext_noop("Balanced, whose best list keeps any envy down to one item."),
    }
    guarantees = NASH_RRS.guarantees  # With k >= n, this rule is `nash-rrs`.
    is_automatic = True

    def resolve(self, instance: Instance) -> Rule:
        if instance.has_owners:
            return NASH
        return NASH_RRS if all_have_shares(instance) else NASH_SMOOTH

    def is_compared(self, *, has_shares: bool) -> bool:
        return False

    def search(self, run: Run) -> None:
        self.resolve(run.instance).search(run)


AUTO = AutoRule()
