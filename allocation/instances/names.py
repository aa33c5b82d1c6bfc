"""Between an instance's numbers and the names and units of the input."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from allocation.errors import InputError
from allocation.instances.decisions import Instance
from allocation.ratings import Ratings


def in_units(steps: int | Fraction, unit: int) -> int | float:
    """Up to 15 digits, a float prints as exactly the decimal that it stands for."""
    whole, rest = divmod(steps.numerator, steps.denominator * unit)
    return steps.numerator / (steps.denominator * unit) if rest else whole


class Names:
    """A name for each of an instance's goods. The owners of a private good are its answers."""

    def __init__(self, ratings: Ratings, instance: Instance) -> None:
        self.goods, self.questions = instance.labels(ratings)

    def of(self, goods: Iterable[int]) -> list[str]:
        return [self.goods[good] for good in goods]

    def asked(self, goods: Iterable[int]) -> dict[str, list[str]]:
        """The field `questions` for these goods, where there are any."""
        return {"questions": [self.questions[good] for good in goods]} if self.questions else {}

    def numbers(self, names: Sequence[str], questions: Sequence[str] | None) -> list[int]:
        places = zip_longest(self.questions or (), self.goods)
        numbers = {place: good for good, place in enumerate(places)}
        if questions is not None and len(questions) != len(names):
            raise InputError(f"There are {len(names)} answers to {len(questions)} questions.")
        wanted = list(zip_longest(questions or (), names))
        for question, name in wanted:
            if (question, name) not in numbers:
                where = f"an answer to {question!r}" if question else "one of the items"
                raise InputError(f"{name!r} is not {where}.")
        return [numbers[place] for place in wanted]

    def picks(self, report: Mapping[str, Any]) -> list[int]:
        """The goods that a report selects."""
        return self.numbers(report["selected"], report.get("questions"))
