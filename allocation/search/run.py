"""One solve from start to end: which goals a rule needs, and what is reported."""

import numpy as np

from allocation.arrays import Mask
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
from allocation.search.swaps import climb
from allocation.search.tree import Tree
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
        gap = served_gap = None
        if stopped and self.rule.startswith("nash"):
            shift = int(self.rule == "nash-smooth")
            ceiling = self._goal.ceiling if isinstance(self._goal, Product) else None
            points = utilities[self.instance.favorites > 0] + shift
            gap, served_gap = (ceiling or Ceiling.plain(self.instance, shift)).gaps(points[points > 0])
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
        floors = self._floors(core) if self.rule == "nash-rrs" and self.instance.turns else None
        if not core.values.size or core.feasible.k == 0:
            return
        if self.rule == "greedy":
            self._start = core.selection(fill_by_gain(core, self._first[core.goods], self.clock))
        elif self.rule == "nash-smooth":
            none = np.zeros(len(core.weights))
            self._prove(core, Product(core, self.selected, self.clock, shift=1, floors=none))
        elif floors is not None:
            self._prove(core, Product(core, self.selected, self.clock, shift=0, floors=floors))
        elif self.rule.startswith("nash"):
            self._prove(core, Nash(core, self.selected, self.clock))
        else:
            scales = leximin_scales(self.instance)[core.members]
            if self.rule == "leximin-raw":
                scales = np.ones_like(scales)
            self._goal = goal = Leximin(core, self.selected, self.clock, scales)
            climb(core, goal, core.picks(goal.selected), 1024)
            self._prove(core, goal)

    def _floors(self, core: Core):
        """The rows' round-robin shares, once a selection meets them all. None if none can."""
        shares = round_robin_shares(self.instance)
        goal = Floors(core, self.selected, self.clock, shares[core.members].astype(np.float64))
        if core.weights.sum() == self.instance.voters:
            if not goal.met and core.feasible.k:
                self._prove(core, goal)
            if goal.met:
                return goal.floors
        self.rule, self._shares_impossible = "nash", True
        return None

    def _prove(self, core: Core, goal: Goal) -> None:
        self._goal = goal
        for _ in Tree(core, goal).rounds():
            pass
