"""One solve from start to end: which goals a rule needs, and what is reported."""

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.clock import Clock, Stopped
from allocation.instances.decisions import Instance, PublicDecisions
from allocation.instances.feasible import IN, ExactlyK
from allocation.instances.public_goods import PublicGoods
from allocation.results import Result
from allocation.search.bounds.gap import Ceiling
from allocation.search.goals.floors import Floors
from allocation.search.goals.leximin import Leximin
from allocation.search.goals.nash import Nash
from allocation.search.goals.product import Product
from allocation.search.goals.total import Total
from allocation.search.greedy import fill_by_gain
from allocation.search.methods import prover
from allocation.search.tree.core import Core
from allocation.search.tree.goal import Goal
from allocation.search.turns import fill_by_total, take_turns
from allocation.shares import leximin_scales, round_robin_shares

RULES_WITH_SHARES = ("nash-rrs", "leximin", "greedy")


class Run:
    """Holds a whole selection from the start, so that it can be stopped at any moment.

    `instance` gives the members' shares. `goods` is the same problem as public goods, in any order.
    """

    def __init__(
        self,
        instance: Instance,
        goods: PublicGoods,
        rule: str,
        clock: Clock,
        method: str = "search",
    ) -> None:
        self.method = method
        self.instance, self.goods, self.rule, self.clock = instance, goods, rule, clock
        self._first = goods.state == IN
        if rule in RULES_WITH_SHARES or (rule != "popular" and goods.k):
            self._first = take_turns(goods, to_the_end=isinstance(instance, PublicDecisions))
        self._start = fill_by_total(goods, self._first)
        self._goal: Goal | None = None
        self._shares_impossible = False

    @property
    def selected(self) -> tuple[int, ...]:
        """The best selection so far."""
        return self._goal.selected if self._goal else self._start

    def result(self) -> Result:
        stopped = False
        try:
            if self.rule != "popular" or not isinstance(self.goods.feasible, ExactlyK):
                self._search(Core.of(self.goods, self.clock))
        except Stopped:
            stopped = True
        utilities = self.goods.utilities(self.selected)
        has_gaps = stopped and self.rule.startswith("nash")
        gap, served_gap = self._gaps(utilities) if has_gaps else (None, None)
        return Result(
            rule=self.rule,
            selected=self.selected,
            utilities=tuple(utilities.tolist()),
            optimal=not stopped and self.rule != "greedy",
            stopped=stopped,
            gap=gap,
            served_gap=served_gap,
            shares_impossible=self._shares_impossible,
        )

    def _search(self, core: Core) -> None:
        self._prover = prover(self.method if core.has_choice else "search", core, self.clock)
        floors = self._reach_shares(core) if self.rule == "nash-rrs" else None
        if floors is None and self.rule == "nash-rrs":
            self.rule, self._shares_impossible = "nash", True
        if not core.has_choice:
            return
        if self.rule == "greedy":
            picks = fill_by_gain(core, self._first[core.goods], self.clock)
            if core.feasible.allows(picks[None])[0]:
                self._start = core.selection(picks)
        else:
            self._prove(self._goal_of_rule(core, floors))

    def _goal_of_rule(self, core: Core, floors: Floats | None) -> Goal:
        start, clock, rows = self.selected, self.clock, len(core.weights)
        match self.rule:
            case "popular":
                return Total(core, start, clock)
            case "leximin":
                scales = leximin_scales(self.instance, clock)[core.members]
                return Leximin(core, start, clock, np.maximum(scales, 1))
            case "leximin-raw":
                return Leximin(core, start, clock, np.ones(rows, np.int64))
            case "nash-smooth":
                return Product(core, start, clock, shift=1, floors=np.zeros(rows))
            case _:
                return Nash(core, start, clock, np.zeros(rows) if floors is None else floors)

    def _reach_shares(self, core: Core) -> Floats | None:
        """The rows' round-robin shares, once the best selection meets them. None if none can.

        Taking turns meets them, unless pins, vetoes or quotas are in the way.
        """
        shares = round_robin_shares(self.instance, self.clock)
        floors = shares[core.members].astype(np.float64)
        if core.leaves_out(self.goods, shares > 0):
            return None
        goal = Floors(core, self.selected, self.clock, floors)
        if not goal.met and core.has_choice:
            self._prove(goal)
        return floors if goal.met else None

    def _prove(self, goal: Goal) -> None:
        self._goal = goal
        self._prover(goal)

    def _gaps(self, utilities: Ints) -> tuple[float, int]:
        shift, voters = int(self.rule == "nash-smooth"), self.goods.favorites > 0
        points = utilities[voters].repeat(self.goods.weights[voters]) + float(shift)
        ceiling = self._goal.proved_ceiling() if isinstance(self._goal, Product) else None
        if ceiling and shift:
            # Members whom nothing can serve are not in the core, but count here with one point.
            ceiling = ceiling.with_idle(len(points) - ceiling.served)
        return (ceiling or Ceiling.plain(self.goods, shift)).gaps(points[points > 0])
