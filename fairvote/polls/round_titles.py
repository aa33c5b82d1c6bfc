"""A title for a group's next round, and a name for the group that outlasts its first poll.

A title's months are known in the active language and in English, and it goes on in its own.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone, translation
from django.utils.dates import MONTHS, MONTHS_ALT
from django.utils.translation import pgettext

from fairvote.languages.wording import is_english

from .limits import MAX_NAME_LENGTH

# After a round that began this long ago, the next is named for today's month.
LONG_AGO = timedelta(days=62)
# Chinese puts no spaces between words, and the year before the month.
_LETTER = r"[^\W\u4e00-\u9fff]"
_MONTH = r"(?<!{0})(?:(?P<before>[0-9]{{4}})年)?(?P<month>{1})(?: (?P<after>[0-9]{{4}}))?(?!{0})"
_NUMBERED_MONTHS = [f"{number}月" for number in range(1, 13)]


def next_title(title: str, began: datetime) -> str:
    """Move a month or a closing number on by one. Any other title gets ", round 2"."""
    suffix, stem, number = _numbering(title)
    for names in _calendars():
        if month := re.search(_month_pattern(names), stem):
            return _months_later(stem, month, names, number, began)[:MAX_NAME_LENGTH]
    if stem == title and (ending := re.search(r"(?<=[\s#])[0-9]{1,3}$", title)):
        return f"{title[: ending.start()]}{int(ending[0]) + 1}"[:MAX_NAME_LENGTH]
    ending_text = suffix % {"number": number + 1}
    return stem[: MAX_NAME_LENGTH - len(ending_text)] + ending_text


def group_name(title: str) -> str:
    """The title without a month at its end: "Book club: January" belongs to "Book club"."""
    gap = r"(?<=\S)\s*[:,\N{EN DASH}\N{FULLWIDTH COLON}\N{FULLWIDTH COMMA}\N{ARABIC COMMA}-]\s*"
    endings = (re.search(f"{gap}{_month_pattern(names)}$", title) for names in _calendars())
    return next((title[: found.start()] for found in endings if found), title)


def _numbering(title: str) -> tuple[str, str, int]:
    """The template that numbers this title's rounds, the title without it, and its number."""
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            suffix = _suffix()
        numbered = re.escape(suffix).replace(re.escape("%(number)s"), "([0-9]{1,4})")
        if found := re.search(f"{numbered}$", title):
            return suffix, title[: found.start()], int(found[1])
    return _suffix(), title, 1


def _suffix() -> str:
    return pgettext("name to store", ", round %(number)s")


def _calendars() -> Iterator[list[str]]:
    """Each way to write the twelve months. Only in English is "may" in lower case no month."""
    if not is_english():
        for months in MONTHS, MONTHS_ALT:
            yield [month.capitalize() for month in map(str, months.values())]
            yield [month.lower() for month in map(str, months.values())]
    with translation.override(None):
        english = list(map(str, MONTHS.values()))
    yield from (english, _NUMBERED_MONTHS)


def _month_pattern(names: list[str]) -> str:
    return _MONTH.format(_LETTER, "|".join(map(re.escape, names)))


def _months_later(
    title: str, found: re.Match[str], names: list[str], months: int, began: datetime
) -> str:
    now, year = timezone.now(), int(found["before"] or found["after"] or 0)
    year, month = divmod(12 * year + names.index(found["month"]) + months, 12)
    if now - began > LONG_AGO:
        year, month = now.year, now.month - 1
    later = f"{year}年" * bool(found["before"]) + names[month] + f" {year}" * bool(found["after"])
    return title[: found.start()] + later + title[found.end() :]
