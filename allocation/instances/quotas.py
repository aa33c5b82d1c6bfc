"""Quotas, and the check that they can all be met."""

from collections.abc import Iterable, Sequence

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.clock import Clock
from allocation.errors import InputError
from allocation.highs import Program
from allocation.input_checks import good_numbers, whole_number
from allocation.instances.feasible import FREE, WithinQuotas

MAX_QUOTAS = 200
# Whether overlapping quotas can be met is NP-hard, so the check must be able to give up.
CHECK_EFFORT = 2000


class Quota:
    """A least and a most for the picks among `goods`. Messages call the quota by its `name`."""

    def __init__(
        self, goods: Iterable[int], *, at_least: int = 0, at_most: int | None = None, name: str = ""
    ) -> None:
        self.goods = good_numbers(goods, None, "a quota")
        self.at_least = whole_number(at_least, "at_least")
        self.at_most = None if at_most is None else whole_number(at_most, "at_most")
        self.name = str(name)
        if self.at_least < 0 or (self.at_most or 0) < 0:
            raise InputError(f"The quota of {self} is negative.")
        if self.at_most is not None and self.at_most < self.at_least:
            raise InputError(f"The quota of {self} contradicts itself.")

    def __repr__(self) -> str:
        return f"<Quota: {self}>"

    def __str__(self) -> str:
        limits = [f"at least {self.at_least}"] if self.at_least or self.at_most is None else []
        limits += [] if self.at_most is None else [f"at most {self.at_most}"]
        listed = ", ".join(map(str, self.goods[:8])) + ", ..." * (len(self.goods) > 8)
        return f"{' and '.join(limits)} of {self.name or f'goods [{listed}]'}"


class QuotaConflict(InputError):
    """Raised with a set of quotas that cannot all be met, though any smaller set of them can."""

    def __init__(self, quotas: Sequence[Quota], k: int, *, with_pins: bool) -> None:
        self.quotas, self.with_pins = tuple(quotas), with_pins
        pins = ", with these pins and vetoes," if with_pins else ""
        super().__init__(f"No {k} picks{pins} hold {', and also '.join(map(str, quotas))}.")


def checked_quotas(quotas: Iterable[Quota], goods: int) -> tuple[Quota, ...]:
    if not isinstance(quotas, Iterable):
        raise InputError(f"quotas must be a list of Quota, not {quotas!r}.")
    checked = tuple(quotas)
    if len(checked) > MAX_QUOTAS:
        raise InputError(f"There are {len(checked):,} quotas; the limit is {MAX_QUOTAS}.")
    for number, quota in enumerate(checked):
        if not isinstance(quota, Quota):
            raise InputError(f"quotas[{number}] must be a Quota, not {quota!r}.")
        good_numbers(quota.goods, goods, f"quotas[{number}]")
    return checked


def within(quotas: Iterable[Quota], goods: int, k: int) -> WithinQuotas:
    ranges = [
        (
            np.array(each.goods, np.int64),
            min(each.at_least, k + 1),
            min(k, k if each.at_most is None else each.at_most),
        )
        for each in quotas
    ]
    return WithinQuotas(goods, k, ranges)


def witness(quotas: Sequence[Quota], k: int, state: Ints) -> Mask:
    """Some selection that meets the quotas and the pins in `state`. Raises if there is none."""
    if (found := _find(quotas, k, state)) is not None:
        return found
    unpinned = np.zeros_like(state)
    with_pins = _find(quotas, k, unpinned) is not None
    needed = list(quotas)
    for quota in quotas:
        others = needed.copy()
        others.remove(quota)
        if _find(others, k, state if with_pins else unpinned) is None:
            needed = others
    raise QuotaConflict(needed, k, with_pins=with_pins)


def _find(quotas: Sequence[Quota], k: int, state: Ints) -> Mask | None:
    feasible, states = within(quotas, len(state), k), state[None].copy()
    endings = feasible.endings(states)
    if not endings.is_open[0]:
        return next(iter(endings.complete), None)
    if found := list(feasible.rounded(np.zeros(states.shape), states)):
        return found[0]  # type: ignore[no-any-return]

    def keep(x: Floats) -> None:
        found.extend((x > 0.5)[None][feasible.allows((x > 0.5)[None])])

    program, goods = Program(len(state), CHECK_EFFORT, Clock()), np.arange(len(state))
    program.make_whole(goods)
    for limit in feasible.limits():
        program.add_row(*limit)
    program.add_row(goods, state.astype(np.float64), int((state > FREE).sum()))
    if program.maximum(goods, np.zeros(len(goods)), -1, keep) > -1 and not found:
        raise InputError("The quotas overlap in too many ways to tell whether they can be met.")
    return next(iter(found), None)
