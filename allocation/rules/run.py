"""The state of one solve, on which a rule works."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from allocation.arrays import Floats, Ints
from allocation.clock import Clock
from allocation.instances.decisions import Instance
from allocation.instances.feasible import IN
from allocation.instances.public_goods import PublicGoods
from allocation.results import Evidence
from allocation.rules.first_selection import fill_by_total, take_turns
from allocation.search.bounds.gap import Ceiling
from allocation.search.goals.leximin import Leximin
from allocation.search.goals.product import Product
from allocation.search.methods import prover
from allocation.search.prove import prove
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel
from allocation.shares import round_robin_shares


class Run:
    """One solve. It holds a whole selection from the start, so it can be stopped at any moment.

    `instance` gives the members' shares. `goods` is the same problem as public goods, shuffled:
    its good j is the instance's good `order[j]`.
    """

    def __init__(
        self,
        instance: Instance,
        goods: PublicGoods,
        order: Sequence[int],
        clock: Clock,
        method: str,
        *,
        turns: bool,
        places: Ints | None = None,
    ) -> None:
        #: Each member's place in the order of turns and of the search's rows. None is as given.
        self._places = places
        self.order = order
        self.instance, self.goods, self.clock, self._method = instance, goods, clock, method
        #: The pins and, with `turns`, the goods that members take in turn.
        self.taken = goods.state == IN
        if turns:
            self.taken = take_turns(goods, clock, places, instance.most_turns)
        #: The selection before any goal is searched. `greedy`, which has no goal, replaces it.
        self.start = fill_by_total(goods, self.taken)
        #: The name of the rule that took over because the round-robin shares cannot be met.
        self.fallback: str | None = None
        #: What the rule has proved that it must give up.
        self.shares_impossible = self.groups_impossible = False
        #: Each member's say, if they differ. A rule must set it before it uses `kernel`.
        self.says: Floats | None = None
        #: A rule that has evidence for its selection leaves it here.
        self.evidence: Evidence | None = None
        self._goal: Goal | None = None

    @property
    def selected(self) -> tuple[int, ...]:
        """The best selection so far."""
        return self._goal.answer if self._goal else self.start

    @cached_property
    def shares(self) -> Ints:
        return round_robin_shares(self.instance, self.clock)

    @cached_property
    def kernel(self) -> Kernel:
        """The part of the instance that pins and vetoes leave undecided."""
        return Kernel.of(self.goods, self.clock, self.says, self._places)

    @cached_property
    def _prover(self) -> Callable[[Goal], None]:
        return prover(self._method, self.kernel, self.clock)

    def prove(self, goal: Goal) -> None:
        """Search until the goal's selection is optimal."""
        self._goal = goal
        if goal.judges_picks:
            prove(self.kernel, goal)  # The other methods know only the members' utilities.
        else:
            self._prover(goal)

    def levels_proved(self) -> int:
        """For leximin. Members whom nothing can serve are not in the kernel, and are worst off."""
        if not isinstance(self._goal, Leximin):
            return 0
        return self._goal.members_proved + self.goods.voters - int(self.kernel.weights.sum())

    def product_gaps(self, shift: Floats | int) -> tuple[float, int]:
        """How far the selection may be from the best product of utility + `shift`."""
        goods, says = self.goods, 1 if self.says is None else self.says
        points = goods.utilities(self.selected) + shift + 0.0
        served = goods.weights * ((goods.favorites > 0) & (points > 0))
        ceiling = self._goal.proved_ceiling() if isinstance(self._goal, Product) else None
        if ceiling and np.any(shift):
            # Members whom nothing can serve are not in the kernel, but count here with one point.
            ceiling = ceiling.with_idle(goods.voters - ceiling.served)
        logs = (np.log(points.clip(1)) * says).repeat(served)
        return (ceiling or Ceiling.plain(goods, shift, says)).gaps(logs)
