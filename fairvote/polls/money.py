"""Amounts as people type and read them. They are held in whole cents, never as floats."""

import re
from decimal import Decimal
from typing import NamedTuple

from django.utils.formats import get_format, number_format

from .limits import MAX_CURRENCY_LENGTH

_SIGN = rf"[^\d\s.,+\-\u2212\u2013]{{1,{MAX_CURRENCY_LENGTH}}}"
# A point before three digits could be a decimal, so it groups only where that cannot be meant.
_NUMBER = r"""
    (?P<whole>
        [0-9]{1,18}
      | [1-9][0-9]{0,2} (?P<group>[,'\u2019\s]) [0-9]{3} (?:(?P=group)[0-9]{3}){0,4}
      | [1-9][0-9]{0,2} (?: (?:\.[0-9]{3}){2,5} | \.[0-9]{3}(?=,) ) (?!\.[0-9])
    )
    (?: (?!(?P=group)) [.,] (?P<cents>[0-9]{1,2}) )?
"""
_AMOUNT = re.compile(rf"(?:(?P<before>{_SIGN})\s?)?{_NUMBER}(?:\s?(?P<after>{_SIGN}))?", re.VERBOSE)
# "2k" and "3 mil" are not 2 and 3 of some currency.
_MULTIPLES = {"k", "m", "b", "bn", "mn", "mil", "mio", "mln", "%"}


class Amount(NamedTuple):
    cents: int
    #: The sign or code that was typed with it, if any.
    currency: str


def read_amount(text: str) -> Amount | None:
    """None unless `text` is plainly one amount, such as 40, 12,50, €1,200.50 or 300 kr."""
    found = _AMOUNT.fullmatch(text.strip())
    if not found or (found["before"] and found["after"]):
        return None
    currency = found["before"] or found["after"] or ""
    if currency.lower() in _MULTIPLES:
        return None
    whole = int(re.sub("[^0-9]", "", found["whole"]))
    return Amount(100 * whole + int((found["cents"] or "").ljust(2, "0")), currency)


def in_cents(amount: float | Decimal) -> int:
    """A report's amounts are floats that print as the exact decimal."""
    return int(Decimal(str(amount)) * 100)


def is_currency(text: str) -> bool:
    """Whether an amount that is spelled with it reads back."""
    return text.isprintable() and read_amount(spell_amount(0, text)) == (0, text)


def spell_amount(cents: int, currency: str = "") -> str:
    """A sign goes before the number, and letters after it."""
    whole, rest = divmod(cents, 100)
    number = number_format(whole, force_grouping=True)
    if rest:
        number += f"{get_format('DECIMAL_SEPARATOR')}{rest:02d}"
    return f"{number}\N{NO-BREAK SPACE}{currency}" if currency.isalpha() else currency + number
