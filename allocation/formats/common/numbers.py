"""Ratings and amounts of money, from how they are written to exact numbers."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import numpy as np

from allocation.arrays import Ints
from allocation.errors import InputError
from allocation.formats.common.names import quote
from allocation.input_checks import MAX_VALUE
from allocation.messages import message, number
from allocation.ratings import Ratings

DecimalMark = Literal["point", "comma"]

DECIMALS = 9
#: Ratings are held as multiples of 1 / FINE until the whole file is read. The largest fits int64.
FINE: int = 10**DECIMALS
#: Stands in for the fine value of a cell that holds no rating.
UNRATED = -1
LONGEST_NUMBER = 40

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?0*(?P<exponent>\d+))?", re.A)
_THOUSANDS: dict[DecimalMark, str] = {"point": ",", "comma": "."}
_WRONG_MARK = {
    "point": message("is not a number with a decimal point"),
    "comma": message("is not a number with a decimal comma"),
}
_GROUPED = {
    "point": re.compile(r"\+?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.A),
    "comma": re.compile(r"\+?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", re.A),
}
_SIGN = r"[^\d\s.,+\-\u2212\u2013]+"
_GAP = r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))"
_AMOUNT = re.compile(
    rf"(?:({_SIGN})\s?)?((?:[0-9.,]|{_GAP})+(?:[eE]\+?[0-9]{{1,2}})?)(?:\s?({_SIGN}))?"
)


def is_number(text: str) -> bool:
    patterns = (_NUMBER, *_GROUPED.values())
    return len(text) <= LONGEST_NUMBER and any(pattern.fullmatch(text) for pattern in patterns)


def decimal_marks(number: str) -> list[DecimalMark]:
    """The marks under which a number makes sense: both for 4 and 1,000, but only one for 4,5."""
    return [
        mark
        for mark, other in _THOUSANDS.items()
        if _GROUPED[mark].fullmatch(number) or (other not in number and _NUMBER.fullmatch(number))
    ]


def split_amount(text: str) -> tuple[str, list[str]]:
    """An amount's number as it is written, and the signs or codes before and after it.

    "€1 200,50" gives "1 200,50" and ["€"]. Text that is no amount gives an empty number.
    """
    before, number, after = found.groups() if (found := _AMOUNT.fullmatch(text)) else ("", "", "")
    return number if decimal_marks(gapless(number)) else "", [*filter(None, [before, after])]


def gapless(number: str) -> str:
    """The number without the spaces or apostrophes that group its digits."""
    return re.sub(_GAP, "", number)


def exact_amount(number: str, mark: DecimalMark | None = None) -> Decimal:
    """A number's value. Without a `mark`, it has a decimal point wherever that makes sense."""
    number = gapless(number)
    thousands = _THOUSANDS[mark or decimal_marks(number)[0]]
    return Decimal(number.replace(thousands, "").replace(",", "."))


def certain_amount(number: str, mark: DecimalMark | None = None) -> Decimal | None:
    """An amount's value, or None if only a `mark` could tell thousands from decimals: 1,200."""
    marks = decimal_marks(gapless(number))
    values = {each: exact_amount(number, each) for each in marks}
    if len(set(values.values())) == 1:
        return values[marks[0]]
    return values.get(mark) if mark else None


def fine_value(text: str, mark: DecimalMark | None = None) -> int:
    """A rating times FINE. The `InputError` holds only the fault, to follow the text in a sentence.

    Without a `mark`, a point and a comma are both decimal marks.
    """
    if mark and is_number(text):
        if mark not in decimal_marks(text):
            raise InputError(_WRONG_MARK[mark])
        text = text.replace(_THOUSANDS[mark], "")
    if len(text) > LONGEST_NUMBER or not (match := _NUMBER.fullmatch(text)):
        raise InputError(message("is not a number"))
    # Working out 1e999999999 would take minutes.
    if len(match["exponent"] or "") > 2:
        raise InputError(message("has an exponent that is out of range"))
    value = int(text) if text.isdigit() else Fraction(text.replace(",", "."))
    if value < 0:
        raise InputError(message("is negative. Ratings start at 0"))
    if value > MAX_VALUE:
        raise InputError(message("is above the limit of %(limit)s", limit=number(MAX_VALUE)))
    fine, rest = divmod(value * FINE, 1)
    if rest:
        raise InputError(
            message("has more than %(decimals)s decimals. Round it", decimals=DECIMALS)
        )
    return int(fine)


def with_fault(subject: object, fault: object) -> str:
    """A sentence made of a quoted text and a fault such as `fine_value` finds."""
    return message("%(subject)s %(fault)s.", subject=subject, fault=fault)


def in_steps(members: Sequence[str], items: Sequence[str], fine: Ints) -> Ratings:
    """Ratings from `fine` (members x items), in the coarsest steps that keep every one whole."""
    rated = fine != UNRATED
    step = math.gcd(FINE, int(np.gcd.reduce(fine[rated])))
    if fine.max() // step > MAX_VALUE:
        i, j = divmod(int(fine.argmax()), len(items))
        raise InputError(
            message(
                "The decimals in this file need steps of 1/%(number)s, and the rating by "
                "%(member)s of %(item)s is over the limit of %(limit)s steps. Round to fewer "
                "decimals.",
                number=number(FINE // step),
                member=quote(members[i]),
                item=quote(items[j]),
                limit=number(MAX_VALUE),
            )
        )
    values = np.zeros(fine.shape, np.int32)
    np.floor_divide(fine, step, out=values, where=rated, casting="unsafe")
    return Ratings(members, items, values, FINE // step, rated)


def whole(text: str, field: str) -> int:
    if not re.fullmatch(r"[0-9]{1,15}(\.0*)?", text):
        raise InputError(
            message(
                "%(field)s must be a whole number, not %(text)s.", field=field, text=quote(text)
            )
        )
    return int(text.partition(".")[0])
