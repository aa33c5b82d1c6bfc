"""Solve an instance under a rule."""

import numpy as np

from allocation.instances import PublicGoods
from allocation.results import ProgressCallback, Result
from allocation.rules import DEFAULT_RULE, rule_for
from allocation.search.clock import Clock, Stopped
from allocation.search.core import Core
from allocation.search.greedy import fill_by_gain, fill_by_total, take_turns
from allocation.search.leximin import Leximin
from allocation.search.nash import Nash
from allocation.search.swaps import climb
from allocation.search.tree import Tree
from allocation.shares import leximin_scales, round_robin_shares

NODES = [0]
def solve(instance, rule=DEFAULT_RULE, *, time_limit=None, seed=None, progress=None):
    rule = rule_for(instance, rule)
    clock = Clock(time_limit)
    picks = take_turns(instance)
    if rule == "popular":
        picks &= ~instance.open_goods()
    selected = fill_by_total(instance, picks)
    stopped = False
    if rule not in ("popular", "greedy"):
        goal = None
        try:
            core = Core.of(instance, clock)
            if rule.startswith("nash"):
                floors = round_robin_shares(instance)[core.members] if rule == "nash-rrs" and instance.turns else None
                goal = Nash(core, selected, clock, int(rule == "nash-smooth"), floors)
            else:
                scales = leximin_scales(instance)[core.members]
                goal = Leximin(core, selected, clock, scales if rule == "leximin" else np.ones_like(scales))
                climb(core, goal, core.picks(selected))
            for _ in Tree(core, goal).rounds():
                pass
        except Stopped:
            stopped = True
        if goal:
            selected = goal.selected
    NODES[0] = clock.nodes
    return Result(rule, selected, tuple(instance.utilities(selected).tolist()), not stopped and rule != "greedy", stopped)
