"""Printing on a terminal: users' text, tables, figures and paragraphs."""

import textwrap
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

WIDEST_PADDING = 32
# These reorder the rest of the line, and so could put figures under the wrong heading.
_DIRECTION_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def printable(text: str) -> str:
    """`text` with every character that a terminal would obey spelled out, as in \\x1b."""
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if _is_control(char) else char for char in text)


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines with a column of names on the left, and the other columns aligned to the right."""
    names, *columns = zip(*rows, strict=True)
    shown = [printable(name) for name in names]
    name_width = min(max(map(_width, shown)), WIDEST_PADDING)
    widths = [max(map(len, column)) + 2 for column in columns]
    return [
        name + " " * (name_width - _width(name)) + "".join(map(str.rjust, row[1:], widths))
        for name, row in zip(shown, rows, strict=True)
    ]


def _is_control(char: str) -> bool:
    return (
        unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp")
        or unicodedata.bidirectional(char) in _DIRECTION_CONTROLS
    )


def _width(text: str) -> int:
    visible = (char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in visible)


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
    """The exact amount: without decimals if it is whole, and otherwise with at least two."""
    whole, _, decimals = f"{Decimal(str(amount)):,f}".partition(".")
    decimals = decimals.rstrip("0")
    return f"{whole}{f'.{decimals:0<2}' if decimals else ''} {currency}".strip()


def yes(fact: bool) -> str:
    return "yes" if fact else "NO"
