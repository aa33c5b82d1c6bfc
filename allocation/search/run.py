"""One solve from start to end: which goals a rule needs, and what is reported."""

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.instances import PublicGoods
from allocation.results import Result
from allocation.search.ceiling import Ceiling
from allocation.search.clock import Clock, Stopped
from allocation.search.core import Core
from allocation.search.floors import Floors
from allocation.search.goal import Goal
from allocation.search.greedy import fill_by_gain, fill_by_total, pins, take_turns
from allocation.search.leximin import Leximin
from allocation.search.nash import Nash
from allocation.search.product import Product
from allocation.search.proving import prove
from allocation.shares import leximin_scales, round_robin_shares


class Run:
    """Holds a whole selection from the start, so that it can be stopped at any moment."""

    def __init__(self, instance: PublicGoods, rule: str, clock: Clock) -> None:
        self.instance, self.rule, self.clock = instance, rule, clock
        self._first: Mask = pins(instance) if rule == "popular" else take_turns(instance)
        self._start = fill_by_total(instance, self._first)
        self._goal: Goal | None = None
        self._shares_impossible = False

    @property
    def selected(self) -> tuple[int, ...]:
        """The best selection so far."""
        return self._goal.selected if self._goal else self._start

    def result(self) -> Result:
        stopped = False
        try:
            if self.rule != "popular":
                self._search(Core.of(self.instance, self.clock))
        except Stopped:
            stopped = True
        utilities = self.instance.utilities(self.selected)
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
        floors = None
        if self.rule == "nash-rrs" and self.instance.turns:
            floors = self._reach_shares(core)
            if floors is None:
                self.rule, self._shares_impossible = "nash", True
        if not core.values.size or not core.feasible.k:
            return
        if self.rule == "greedy":
            self._start = core.selection(fill_by_gain(core, self._first[core.goods], self.clock))
        else:
            self._prove(core, self._goal_of_rule(core, floors))

    def _goal_of_rule(self, core: Core, floors: Floats | None) -> Goal:
        start, clock, rows = self.selected, self.clock, len(core.weights)
        match self.rule:
            case "leximin":
                return Leximin(core, start, clock, leximin_scales(self.instance)[core.members])
            case "leximin-raw":
                return Leximin(core, start, clock, np.ones(rows, np.int64))
            case "nash-smooth":
                return Product(core, start, clock, shift=1, floors=np.zeros(rows))
            case "nash-rrs" if floors is not None:
                return Product(core, start, clock, shift=0, floors=floors)
            case _:
                return Nash(core, start, clock)

    def _reach_shares(self, core: Core) -> Floats | None:
        """The rows' round-robin shares, once the best selection meets them. None if none can.

        Taking turns meets them, unless pins or vetoes are in the way.
        """
        if core.weights.sum() < self.instance.voters:
            return None
        floors = round_robin_shares(self.instance)[core.members].astype(np.float64)
        goal = Floors(core, self.selected, self.clock, floors)
        if not goal.met and core.feasible.k:
            self._prove(core, goal)
        return floors if goal.met else None

    def _prove(self, core: Core, goal: Goal) -> None:
        self._goal = goal
        prove(core, goal)

    def _gaps(self, utilities: Ints) -> tuple[float, int]:
        shift = int(self.rule == "nash-smooth")
        ceiling = self._goal.proved_ceiling() if isinstance(self._goal, Product) else None
        points = utilities[self.instance.favorites > 0] + float(shift)
        return (ceiling or Ceiling.plain(self.instance, shift)).gaps(points[points > 0])
