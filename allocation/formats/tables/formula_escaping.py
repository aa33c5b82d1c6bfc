"""Keeping names as text in a CSV file, so that a spreadsheet neither runs nor converts them."""

import re

from allocation.formats.common.names import tidy

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    "|nov(ember)?|dec(ember)?"
)
_FORMULA = r"[=+\-@\uff1d\uff0b\uff0d\uff20]"
_OBEYED = re.compile(rf"{_FORMULA}|#|(true|false)\Z", re.I)
# A spreadsheet that expects another separator ignores our quotation marks, and cuts names apart.
_CUT = r"(?<=[,;|\t\r\n])"
_THEN_A_FORMULA = rf"(?=[ '\"\xa0]*{_FORMULA})"
# The parts of a number, date, time or amount, which a spreadsheet would show its own way.
_CONVERTED = re.compile(rf"[\d\s.,:/()%$€£¥+\-]+|{_MONTH}|[ap]m?\b|(?<=\d)e", re.I)
_PLAIN_INTEGER = re.compile(r"0|[1-9][0-9]{0,10}")


def guard(name: str) -> str:
    """The name for a CSV cell, with an apostrophe before what a spreadsheet would run or change."""
    name = re.sub(_CUT + _THEN_A_FORMULA, "'", name)
    return f"'{name}" if _needs_guard(name) else name


def unguard(cell: str) -> str:
    """The name that `guard` was given. Any other cell is only tidied."""
    name = cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else tidy(cell)
    return re.sub(f"{_CUT}'{_THEN_A_FORMULA}", "", name)


def _needs_guard(name: str) -> bool:
    # A name that only looks guarded needs a guard too, or it would lose its apostrophe.
    bare = name.lstrip("'")
    is_figure = re.search(r"\d", bare) and not _CONVERTED.sub("", bare)
    is_converted = is_figure and not _PLAIN_INTEGER.fullmatch(bare)
    return bool(is_converted or _OBEYED.match(bare) or bare != tidy(bare))
