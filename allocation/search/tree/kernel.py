"""The kernel: the part of an instance that is still undecided, in the form that the search uses."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from allocation.arrays import BLOCK_CELLS, Floats, Ints, Mask, blocks
from allocation.clock import Clock
from allocation.instances.feasible import FREE, IN, Feasible
from allocation.instances.public_goods import PublicGoods


@dataclass(frozen=True, eq=False)
class Kernel:
    """Identical members are one row with a weight, and settled goods are no longer columns."""

    #: Rows x open goods. Whole numbers, held as floats so that products run at full speed.
    values: Floats
    #: The instance's number for the first member of each row.
    members: Ints
    #: How many members each row stands for.
    weights: Floats
    #: Each row's utility from the goods that are taken.
    base: Floats
    #: The instance's number for each column.
    goods: Ints
    #: The instance's numbers for the goods that are taken.
    taken: tuple[int, ...]
    feasible: Feasible
    #: The mean say of each row's members. It weights their logarithms, and no count of members.
    says: Floats | None = None

    @classmethod
    def of(
        cls,
        instance: PublicGoods,
        clock: Clock,
        says: Floats | None = None,
        places: Ints | None = None,
    ) -> "Kernel":
        """The instance's kernel. It leaves out members who value nothing that could be picked."""
        state = instance.state
        is_open, feasible = state == FREE, instance.feasible.after(state)
        base = instance.utilities(instance.include)
        wanted = instance.favorites > 0
        if not is_open.all():
            wanted = base > 0
            for rows in clock.blocks(*instance.values.shape) if feasible.most_picks else ():
                wanted[rows] |= instance.values[rows].any(axis=1, where=is_open)
        members, twins = distinct_rows(instance.values, wanted, clock)
        members = members if places is None else members[places[members].argsort()]
        # Single precision adds whole numbers exactly up to 2**24.
        small = instance.favorites.max() * len(state) < 2**24
        dtype = np.float32 if small else np.float64
        values: Floats = np.empty((len(members), feasible.goods), dtype)
        for rows in clock.blocks(*values.shape):
            values[rows] = instance.values[members[rows]].compress(is_open, axis=1)
        weights = np.bincount(twins, instance.weights[wanted])[members].astype(np.float64)
        if says is not None:
            says = np.bincount(twins, (instance.weights * says)[wanted])[members] / weights
        return cls(
            values=values,
            members=members,
            weights=weights,
            base=base[members].astype(np.float64),
            goods=np.flatnonzero(is_open),
            taken=instance.include,
            feasible=feasible,
            says=says,
        )

    @property
    def has_choice(self) -> bool:
        """Whether any good is left that could be picked and that some member values."""
        return bool(self.values.size and self.feasible.most_picks)

    @property
    def utility_bound(self) -> float:
        """A rough limit that no row's utility can exceed."""
        return float(self.base.max() + float(self.values.max(initial=0)) * self.feasible.most_picks)

    def leaves_out(self, instance: PublicGoods, members: Mask) -> bool:
        """Whether any of these members of the instance is in no row, and so can get nothing."""
        return bool(self.weights[members[self.members]].sum() < instance.weights[members].sum())

    @cached_property
    def powers(self) -> Floats:
        """The power to which a product raises each row's utility."""
        return self.weights if self.says is None else self.weights * self.says

    @cached_property
    def likes(self) -> Floats:
        """Rows x goods: 1 where the value is positive, else 0."""
        return np.sign(self.values, dtype=np.float32)

    @cached_property
    def grains(self) -> Floats:
        """The greatest common divisor of each row: its utility moves in steps of this size."""
        parts = [
            np.gcd.reduce(self.values[rows].astype(np.int32), axis=1)
            for rows in blocks(*self.values.shape)
        ]
        return np.maximum(np.concatenate(parts), 1.0)

    def utilities(self, picks: Floats | Mask) -> Floats:
        """Selections x rows, for `picks` of selections x goods."""
        return self.base + picks.astype(self.values.dtype) @ self.values.T

    def selection(self, picks: Mask) -> tuple[int, ...]:
        """The instance's numbers for the goods in one row of picks and for those taken before."""
        return tuple(sorted((*self.taken, *self.goods[picks].tolist())))

    def picks(self, selection: tuple[int, ...]) -> Mask:
        """The columns that are in `selection`."""
        chosen = set(selection)
        return np.array([good in chosen for good in self.goods.tolist()], bool)

    def without_settled(self, state: Ints) -> "Kernel":
        taken, free = state == IN, state == FREE
        return replace(
            self,
            values=self.values.compress(free, axis=1),
            base=self.utilities(taken),
            goods=self.goods[free],
            taken=self.selection(taken),
            feasible=self.feasible.after(state),
        )


def prices_of(duals: Floats, values: Floats | Ints) -> Floats:
    """`duals @ values` in double precision, without a double-precision copy of a large table."""
    rows = values.shape[-2]
    if values.size <= BLOCK_CELLS:
        return duals @ values
    parts = [duals[..., some] @ values[..., some, :] for some in blocks(rows, values.size // rows)]
    return np.sum(parts, axis=0)


def distinct_rows(values: Ints, wanted: Mask, clock: Clock) -> tuple[Ints, Ints]:
    """The first of each set of equal `wanted` rows, and for each wanted row its set's first."""
    numbers = np.flatnonzero(wanted)
    first: dict[bytes, int] = {}
    twins: list[int] = []
    for rows in clock.blocks(len(numbers), values.shape[1] + 200):
        twins += [first.setdefault(values[i].tobytes(), i) for i in numbers[rows].tolist()]
    return np.array(list(first.values()), np.int64), np.array(twins, np.int64)
