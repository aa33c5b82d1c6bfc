"""Keeping names as text in a CSV file, so that a spreadsheet neither runs nor converts them."""

import re

from allocation.formats.common.names import tidy

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    "|nov(ember)?|dec(ember)?"
)
_OBEYED = re.compile(r"[=+\-@\uff1d\uff0b\uff0d\uff20#]|(true|false)\Z", re.I)
# A number, date, time or amount, which a spreadsheet would store as one and show its own way.
_CONVERTED = re.compile(rf"(?=.*\d)(?:[\d\s.,:/()%$€£¥+\-]|{_MONTH}|[ap]m?\b|(?<=\d)e)*+", re.I)
_PLAIN_INTEGER = re.compile(r"0|[1-9][0-9]{0,10}")


def guard(name: str) -> str:
    """The name for a CSV cell, with an apostrophe first if a spreadsheet would run or change it."""
    return f"'{name}" if _needs_guard(name) else name


def unguard(cell: str) -> str:
    """The name that `guard` was given. Any other cell is only tidied."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else tidy(cell)


def _needs_guard(name: str) -> bool:
    # A name that only looks guarded needs a guard too, or it would lose its apostrophe.
    bare = name.lstrip("'")
    is_converted = _CONVERTED.fullmatch(bare) and not _PLAIN_INTEGER.fullmatch(bare)
    return bool(is_converted or _OBEYED.match(bare) or bare != tidy(bare))
