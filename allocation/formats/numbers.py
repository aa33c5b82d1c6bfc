"""From ratings as they are written to whole numbers, with no rounding."""

import math
import re
from fractions import Fraction

import numpy as np

from allocation.arrays import Ints
from allocation.checks import MAX_VALUE
from allocation.errors import InputError

DECIMALS = 9
#: Ratings are held as multiples of 1 / FINE until the whole file is read. The largest fits int64.
FINE: int = 10**DECIMALS
LONGEST_NUMBER = 40
MOST_REMEMBERED = 100_000

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?0*(?P<exponent>\d+))?", re.A)
_MAYBE_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")


def is_number(text: str) -> bool:
    return len(text) <= LONGEST_NUMBER and bool(_NUMBER.fullmatch(text))


class FineValues(dict[str, int]):
    """Maps a cell's text to its value times FINE, or raises `InputError` with only the fault.

    A file repeats few spellings, so nearly every cell costs one look-up.
    """

    def __init__(self, *, thousands_marks: str) -> None:
        self._thousands_marks = thousands_marks

    def __missing__(self, cell: str) -> int:
        value = self._parse(cell.strip())
        if len(self) < MOST_REMEMBERED:
            self[cell] = value
        return value

    def _parse(self, text: str) -> int:
        if not text:
            return 0
        if len(text) > LONGEST_NUMBER or not (match := _NUMBER.fullmatch(text)):
            raise InputError("is not a number. Leave the cell empty if the item is unrated")
        # Working out 1e999999999 would take minutes.
        if len(match["exponent"] or "") > 2:
            raise InputError("has an exponent that is out of range")
        grouped = _MAYBE_THOUSANDS.fullmatch(text)
        if grouped and grouped["mark"] in self._thousands_marks:
            raise InputError(
                f"could be thousands or decimals. Write {text.replace(grouped['mark'], '')} "
                f"or {text}0"
            )
        number = int(text) if text.isdigit() else Fraction(text.replace(",", "."))
        if number < 0:
            raise InputError("is negative. Ratings start at 0")
        if number > MAX_VALUE:
            raise InputError(f"is above the limit of {MAX_VALUE:,}")
        fine, rest = divmod(number * FINE, 1)
        if rest:
            raise InputError(f"has more than {DECIMALS} decimals. Round it")
        return int(fine)


def in_steps(fine: Ints) -> tuple[Ints, int]:
    """The values in the coarsest steps that keep all of them whole, and how many steps make 1."""
    step = math.gcd(FINE, int(np.gcd.reduce(fine, axis=None)))
    return fine // step, FINE // step
