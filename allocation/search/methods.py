"""Which exact method proves a goal: the one that was named, or the search and then a table.

The search's root removes most goods, and often leaves nothing to do. So `auto` always starts with
it, and hands what is left to a special method once the tree has worked for longer than that
method will take. Work is counted in cells, so the choice depends on the instance alone.
"""

import math
from collections.abc import Callable
from functools import partial

from allocation.clock import Clock
from allocation.errors import InputError, shown
from allocation.instances.decisions import Instance
from allocation.instances.feasible import ExactlyK, WithinBudget
from allocation.search.exact.good_types import GoodTypes
from allocation.search.exact.member_types import MemberTypes
from allocation.search.prove import prove
from allocation.search.tree.branch_and_bound import Tree
from allocation.search.tree.goal import Goal
from allocation.search.tree.kernel import Kernel

Special = MemberTypes | GoodTypes
SPECIAL: dict[str, type[Special]] = {"member-types": MemberTypes, "good-types": GoodTypes}
METHODS = ("auto", "search", *SPECIAL)

# A method's steps for each unit of the tree's work. About four times as many would take as long.
STEPS_A_WORK = {MemberTypes: 10, GoodTypes: 1}
# Trees that end before this much work were measured to gain nothing from a takeover.
FIRST_WORK = 1 << 19
# A root that leaves this part of the goods foretells a long search, whose work counts for more.
STUCK, HASTE = 0.75, 4
# Other kernels are not even sized up, so that an ordinary solve pays nothing for the choice.
FEW_ROWS, MANY_GOODS, MAX_CELLS = 6, 150, 1 << 17


def check_method(method: str, instance: Instance) -> None:
    if method not in METHODS:
        raise InputError(
            f"There is no method {shown(method)}. The methods are {', '.join(METHODS)}."
        )
    if method in SPECIAL and instance.goods.quotas:
        raise InputError(f"{method} solves public goods with k or a budget, and without quotas.")


def prover(method: str, kernel: Kernel, clock: Clock) -> Callable[[Goal], None]:
    """A function that makes a goal's selection optimal. A table too large is refused here."""
    if method in SPECIAL:
        special = SPECIAL[method](kernel, clock)
        if special.refusal:
            raise InputError(f"{special.refusal} Leave out method, and the search will take it on.")
        return special.prove
    rows, goods = kernel.values.shape
    may_pay = (rows <= FEW_ROWS or goods >= MANY_GOODS) and rows * goods <= MAX_CELLS
    if method == "auto" and may_pay and isinstance(kernel.feasible, ExactlyK | WithinBudget):
        return lambda goal: prove(kernel, goal, _Takeover(goods))
    return partial(prove, kernel)


class _Takeover:
    """Asked between the rounds of one tree. True means that it has proved the goal."""

    def __init__(self, goods: int) -> None:
        self._goods = goods
        self._special: Special | None = None

    def __call__(self, tree: Tree) -> bool:
        work = tree.work * (HASTE if len(tree.kernel.goods) > STUCK * self._goods else 1)
        if work < FIRST_WORK:
            return False
        if self._special is None:
            kernel, clock = tree.kernel, tree.goal.clock
            sized: list[Special] = [MemberTypes(kernel, clock)]
            if len(kernel.goods) >= MANY_GOODS:
                sized.append(GoodTypes(kernel, clock))
            self._special = min(sized, key=_work)
        if work < _work(self._special):
            return False
        self._special.prove(tree.goal)
        return True


def _work(special: Special) -> float:
    return math.inf if special.refusal else special.steps / STEPS_A_WORK[type(special)]
