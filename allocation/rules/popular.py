"""The rule `popular`: the highest sum of utilities, as in an ordinary poll."""

from allocation.arrays import Ints
from allocation.instances.decisions import Instance
from allocation.instances.feasible import ExactlyK
from allocation.instances.public_goods import PublicGoods
from allocation.messages import gettext_noop
from allocation.rules.base import OptimizingRule, Reason
from allocation.rules.compare_selections import Score, Scorer, tally
from allocation.rules.run import Run
from allocation.search.goals.total import Total
from allocation.search.tree.goal import Goal


class PopularRule(OptimizingRule):
    name, title = "popular", gettext_noop("Most popular")
    summary = gettext_noop(
        "The items with the highest totals, as in an ordinary poll. "
        "It can leave a minority with nothing."
    )
    summaries = {
        "budget": gettext_noop(
            "The highest total of ratings that the budget can buy. "
            "It can leave a minority with nothing."
        ),
        "quotas": gettext_noop(
            "The highest total of ratings that the limits allow. "
            "It can leave a minority with nothing."
        ),
        "decisions": gettext_noop(
            "Each question gets the answer with the highest total, as in separate polls. "
            "A minority can lose every one."
        ),
        "private": gettext_noop(
            "Each item goes to whoever rated it highest. One person can get them all."
        ),
    }

    def starts_with_turns(self, goods: PublicGoods) -> bool:
        return False

    def search(self, run: Run) -> None:
        # With k picks and no quotas, the first selection already holds the k highest totals.
        if not isinstance(run.goods.feasible, ExactlyK):
            super().search(run)

    def goal(self, run: Run) -> Goal:
        return Total(run.kernel, run.selected, run.clock)

    def scorer(self, instance: Instance) -> Scorer:
        def total(got: Ints) -> Score:
            return (sum(u * count for u, count in tally(got.tolist(), instance.weights).items()),)

        return Scorer(instance, total, lambda table: table.astype(float))

    def reason(self, picked: Score, other: Score) -> Reason:
        return "total"


POPULAR = PopularRule()
