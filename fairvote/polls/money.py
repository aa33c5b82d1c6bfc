"""Amounts as people type and read them. They are held in whole cents, never as floats."""

import re
from decimal import Decimal
from typing import NamedTuple

from django.utils.formats import get_format, number_format
from django.utils.translation import pgettext

from allocation.formats.common.numbers import DecimalMark, certain_amount, split_amount
from fairvote.languages.typed_text import plain_figures

from .limits import MAX_CURRENCY_LENGTH

# People type less than a spreadsheet writes: no exponent, even groups, and two decimals at most.
_PLAIN = re.compile(r"(\d{1,18}|[1-9]\d{0,2}(\D)\d{3}(\2\d{3}){0,4})([.,]\d{1,2})?")
# "2k" and "3 mil" are not 2 and 3 of some currency.
_MULTIPLES = {"k", "m", "b", "bn", "mn", "mil", "mio", "mln", "%"}


class Amount(NamedTuple):
    cents: int
    #: The sign or code that was typed with it, if any.
    currency: str


def read_amount(text: str, mark: DecimalMark | None = None) -> Amount | None:
    """None unless `text` is plainly one amount, such as 40, 12,50, €1,200.50 or 300 kr."""
    number, signs = split_amount(plain_figures(text).strip())
    currency = "".join(signs)
    if len(signs) > 1 or len(currency) > MAX_CURRENCY_LENGTH or currency.lower() in _MULTIPLES:
        return None
    amount = certain_amount(number, mark) if _PLAIN.fullmatch(number) else None
    return None if amount is None else Amount(in_cents(amount), currency)


def is_unclear(text: str) -> bool:
    """Whether `text` is an amount whose mark could be for thousands or decimals, as in 1,200."""
    return read_amount(text) is None and read_amount(text, "point") is not None


def in_cents(amount: float | Decimal) -> int:
    """An amount in cents. A report's floats print as the exact decimal, so nothing is lost."""
    return int(Decimal(str(amount)) * 100)


def is_currency(text: str) -> bool:
    """Whether `text` can be a currency: an amount that is spelled with it must read back."""
    return text.isprintable() and read_amount(f"0 {text}".strip()) == (0, text)


def spell_amount(cents: int, currency: str = "", *, grouped: bool = True) -> str:
    """An amount as people read it. Letters go after the number, and a sign where it is usual.

    An amount that is to be read back must not be `grouped`.
    """
    whole, rest = divmod(cents, 100)
    number = number_format(whole, force_grouping=grouped)
    if rest:
        number += f"{get_format('DECIMAL_SEPARATOR')}{rest:02d}"
    if not currency or currency.isalpha():
        return f"{number}\N{NO-BREAK SPACE}{currency}".rstrip()
    return pgettext("money", "%(sign)s%(number)s") % {"sign": currency, "number": number}
