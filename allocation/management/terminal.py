"""Putting users' text on a terminal."""

import unicodedata
from collections.abc import Sequence

WIDEST_PADDING = 32
# They reorder the rest of the line, and so could put figures under the wrong heading.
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
