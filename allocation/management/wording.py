"""Figures and sentences, as `solve` prints them."""

import textwrap
from decimal import Decimal

import numpy as np

LINE_WIDTH = 79


def paragraph(*sentences: str) -> list[str]:
    return textwrap.wrap(" ".join(sentences), LINE_WIDTH)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def figure(number: float) -> str:
    return np.format_float_positional(number, trim="-")


def rounded(number: float) -> str:
    return figure(round(number, 2) if number >= 1 else float(f"{number:.3g}"))


def money(amount: float | Decimal, currency: str = "") -> str:
    """Exactly: a whole amount without decimals, and any other with at least two."""
    whole, _, decimals = f"{Decimal(str(amount)):,f}".partition(".")
    decimals = decimals.rstrip("0")
    return f"{whole}{f'.{decimals:0<2}' if decimals else ''} {currency}".strip()


def yes(fact: bool) -> str:
    return "yes" if fact else "NO"
