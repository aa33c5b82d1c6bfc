"""A title for a group's next round, and a name for the group that outlasts its first poll."""

import re
from datetime import datetime, timedelta

from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from .limits import MAX_NAME_LENGTH

# After a round that began this long ago, the next is named for today's month.
LONG_AGO = timedelta(days=62)


def next_title(title: str, began: datetime) -> str:
    """Move a month or a closing number on by one. Any other title gets ", round 2"."""
    suffix = _(", round %(number)s")
    numbered = re.escape(suffix).replace(re.escape("%(number)s"), "([0-9]{1,4})")
    found = re.search(f"{numbered}$", title)
    stem, number = (title[: found.start()], int(found[1])) if found else (title, 1)
    if month := re.search(rf"\b{_month_pattern()}\b", stem):
        return _months_later(stem, month, number, began)[:MAX_NAME_LENGTH]
    if not found and (ending := re.search(r"(?<=[\s#])[0-9]{1,3}$", title)):
        return f"{title[: ending.start()]}{int(ending[0]) + 1}"[:MAX_NAME_LENGTH]
    ending_text = suffix % {"number": number + 1}
    return stem[: MAX_NAME_LENGTH - len(ending_text)] + ending_text


def group_name(title: str) -> str:
    """The title without a month at its end: "Book club: January" belongs to "Book club"."""
    return re.sub(rf"(?<=\S)\s*[:,\N{{EN DASH}}-]\s*{_month_pattern()}$", "", title)


def _month_pattern() -> str:
    return f"({'|'.join(re.escape(str(name)) for name in MONTHS.values())})(?: ([0-9]{{4}}))?"


def _months_later(title: str, found: re.Match[str], months: int, began: datetime) -> str:
    names, now = [str(name) for name in MONTHS.values()], timezone.now()
    year, month = divmod(12 * int(found[2] or 0) + names.index(found[1]) + months, 12)
    if now - began > LONG_AGO:
        year, month = now.year, now.month - 1
    later = f"{names[month]} {year}" if found[2] else names[month]
    return title[: found.start()] + later + title[found.end() :]
