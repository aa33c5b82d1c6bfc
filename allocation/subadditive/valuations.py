"""What a valuation must answer, checks on its answers, and ready-made valuations."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction

from numpy.typing import ArrayLike

from allocation.errors import InputError, shown
from allocation.input_checks import (
    MAX_GOODS,
    MAX_VALUE,
    good_numbers,
    is_list,
    number_list,
    value_table,
    whole_number,
)

Bundle = frozenset[int]


class Valuation(ABC):
    """One member's value for every set of the goods 0 to `goods` - 1.

    The empty set is worth 0, no set is worth less than a part of it (monotone), and no set is worth
    more than its parts together (subadditive).
    """

    goods: int
    #: True if a good never adds more to a set than to a part of it. Then `demand` is not called.
    submodular = False

    @abstractmethod
    def value(self, bundle: Collection[int]) -> int:
        """What these distinct goods are worth together, as a whole number."""

    @abstractmethod
    def demand(self, price: Fraction) -> Collection[int]:
        """Any set with the highest value less cost, where every good costs `price` >= 0."""


def check_valuation(valuation: Valuation, name: str) -> None:
    if not isinstance(valuation, Valuation):
        raise InputError(f"{name} must be a Valuation, not a {type(valuation).__name__}.")
    goods = whole_number(getattr(valuation, "goods", None), f"{name}.goods")
    if not 1 <= goods <= MAX_GOODS:
        raise InputError(f"{name} has {goods:,} goods, but it must have 1 to {MAX_GOODS:,}.")
    if nothing := value_of(valuation, Bundle()):
        raise InputError(f"{name} values the empty set at {nothing}, but that must be 0.")


def value_of(valuation: Valuation, bundle: Bundle) -> int:
    value = whole_number(valuation.value(bundle), "The answer of value()")
    if value < 0:
        raise InputError(f"value() gave {value} for goods {sorted(bundle)}; values start at 0.")
    return value


def demand_of(valuation: Valuation, price: Fraction) -> Bundle:
    return Bundle(good_numbers(valuation.demand(price), valuation.goods, "The answer of demand()"))


class Additive(Valuation):
    """The sum of one value for each good."""

    submodular = True

    def __init__(self, values: Sequence[int]) -> None:
        self.goods = len(values) if is_list(values) else 0
        self._values: list[int] = number_list(values, self.goods, "values", 0, MAX_VALUE).tolist()

    def value(self, bundle: Collection[int]) -> int:
        return sum(self._values[good] for good in bundle)

    def demand(self, price: Fraction) -> list[int]:
        return [good for good, value in enumerate(self._values) if value > price]


class Capped(Additive):
    """The sum, but no more than `cap`: a member who can have enough."""

    def __init__(self, values: Sequence[int], cap: int) -> None:
        super().__init__(values)
        self._cap = _amount(cap, "cap")

    def value(self, bundle: Collection[int]) -> int:
        return min(self._cap, super().value(bundle))

    def demand(self, price: Fraction) -> list[int]:
        """The best goods first, for as long as the next one adds more than it costs."""
        bundle, room = [], self._cap
        for good in sorted(range(self.goods), key=lambda good: -self._values[good]):
            if min(room, self._values[good]) <= price:
                break
            bundle.append(good)
            room -= self._values[good]
        return bundle


class BestOf(Valuation):
    """The highest of several sums, one for each row: a member who will follow only one plan."""

    def __init__(self, rows: ArrayLike) -> None:
        self._plans = [Additive(row) for row in value_table(rows, "rows", blank=True).tolist()]
        self.goods = self._plans[0].goods

    def value(self, bundle: Collection[int]) -> int:
        return max(plan.value(bundle) for plan in self._plans)

    def demand(self, price: Fraction) -> list[int]:
        bundles = (plan.demand(price) for plan in self._plans)
        return max(bundles, key=lambda bundle: self.value(bundle) - price * len(bundle))


class Coverage(Valuation):
    """Each good covers some `topics`, and a topic counts once however often it is covered.

    `worth` gives each topic's value, and one that it leaves out is worth 0. Without it, each is 1.
    """

    submodular = True

    def __init__(
        self, topics: Sequence[Iterable[Hashable]], worth: Mapping[Hashable, int] | None = None
    ) -> None:
        if not is_list(topics):
            raise InputError("topics must be a list with the topics of each good.")
        self.goods = len(topics)
        self._topics = [_topic_set(each, f"topics[{good}]") for good, each in enumerate(topics)]
        if worth is None:
            worth = {topic: 1 for each in self._topics for topic in each}
        if not isinstance(worth, Mapping):
            raise InputError(f"worth must map each topic to a whole number, not {shown(worth)}.")
        self._worth = {topic: _amount(worth[topic], f"worth[{topic!r}]") for topic in worth}

    def value(self, bundle: Collection[int]) -> int:
        return self._total({topic for good in bundle for topic in self._topics[good]})

    def demand(self, price: Fraction) -> list[int]:
        """Branch and bound. It holds set cover as a special case, so it can take long."""
        best: list[int] = []
        most = Fraction(0)
        stack = [(best, list(range(self.goods)))]
        while stack:
            bundle, free = stack.pop()
            covered = {topic for good in bundle for topic in self._topics[good]}
            surplus = self._total(covered) - price * len(bundle)
            if surplus > most:
                best, most = bundle, surplus
            gains = {good: self._total(self._topics[good] - covered) - price for good in free}
            free = sorted((good for good in free if gains[good] > 0), key=gains.__getitem__)
            if free and surplus + sum(gains[good] for good in free) > most:
                stack += [(bundle, free[:-1]), ([*bundle, free[-1]], free[:-1])]
        return best

    def _total(self, topics: Iterable[Hashable]) -> int:
        return sum(self._worth.get(topic, 0) for topic in topics)


def _topic_set(topics: Iterable[Hashable], name: str) -> frozenset[Hashable]:
    try:
        if not isinstance(topics, str | bytes):
            return frozenset(topics)
    except TypeError:
        pass
    raise InputError(
        f"{name} must be a list of topics, such as names or numbers, not {shown(topics)}."
    )


def _amount(number: int, name: str) -> int:
    if (amount := whole_number(number, name)) < 0:
        raise InputError(f"{name} is {amount}, but it must be 0 or more.")
    return amount
