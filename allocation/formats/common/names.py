"""Names: tidying and comparing them, and showing them in messages."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from allocation.messages import counted, message, number, quoted, series

LONGEST_QUOTE = 40
# These leave a gap, though Unicode calls them letters or symbols: fillers, and empty Braille.
_BLANK = re.compile("[\0\u115f\u1160\u2800\u3164\uffa0\ufffc\U00013441\U00013442\U0001d159]")
# What Unicode says to ignore besides its format characters, such as variation selectors.
_IGNORED = re.compile(
    "[\u034f\u17b4\u17b5\u180b-\u180f\u2065\ufe00-\ufe0f\ufff0-\ufff8\U00016fe4"
    "\U000e0000-\U000e0fff]"
)
# The flags of England, Scotland and Wales differ only in invisible tags, which copy letters.
_FLAGS = {
    "\U0001f3f4" + "".join(chr(0xE0000 + ord(letter)) for letter in region): f"\U0001f3f4{region}"
    for region in ("gbeng", "gbsct", "gbwls")
}
_NOBODYS = {
    *("letterboxd", "goodreads", "storygraph", "imdb", "library", "export", "my", "ratings"),
    *("diary", "reviews", "downloads", "desktop", "documents", "tmp"),
}
#: The top left cell of a table that fairvote wrote. Every name in such a table is taken as it is.
CORNER = "Member \\ Item"
#: These labels start the rows of costs and of categories, which come right below the headings.
OWN_COSTS, OWN_CATEGORIES = "Cost \\ Item", "Category \\ Item"


def tidy(text: str) -> str:
    """The text with one kind of space, no padding, and one way to write each accent.

    Text of which nothing can be seen becomes empty.
    """
    if not text.isascii():
        if not any(map(_shows, text)):
            return ""
        text = unicodedata.normalize("NFC", text).strip("\ufeff\u200b")
    return " ".join(text.replace("\0", " ").split())


def _shows(char: str) -> bool:
    is_hidden = unicodedata.category(char) == "Cf" or _IGNORED.match(char)
    return not (is_hidden or char.isspace() or _BLANK.match(char))


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing, invisible marks or how they were typed.

    It is empty for a name of which nothing can be seen.
    """
    if not name.isascii():
        for flag, spelled in _FLAGS.items():
            name = name.replace(flag, spelled)
        # Drop these first, since one between a letter and its accent keeps the two from joining.
        name = "".join(c for c in _IGNORED.sub("", name) if unicodedata.category(c) != "Cf")
    return original_key(_BLANK.sub(" ", name))


key = name_key


def original_key(name: str) -> str:
    """The `name_key` of release 0.1.0, which knows fewer invisible marks.

    Join tokens are derived from it and stored names were checked by it, so it must never change.
    """
    folded = unicodedata.normalize("NFKC", name).casefold()
    if not folded.isascii():
        folded = "".join(char for char in folded if unicodedata.category(char) != "Cf")
    # Python folds the Turkish capital İ to i and a dot, but PostgreSQL's unique index to plain i.
    return " ".join(folded.replace("i\N{COMBINING DOT ABOVE}", "i").split())


def first_spellings(key: Callable[[str], str] = name_key) -> Callable[[str], str]:
    """A function that gives each name as it was spelt when that function first met it."""
    spellings: dict[str, str] = {}
    return lambda name: spellings.setdefault(key(name), name)


def numbered(names: Sequence[str]) -> list[str]:
    """The names, with a number after each one that came before: Ana, Ana (2)."""
    taken = set(map(key, names))
    counts: dict[str, int] = {}
    distinct = []
    for name in names:
        same = key(name)
        count = counts.get(same, 0) + 1
        while count > 1 and f"{same} ({count})" in taken:
            count += 1
        counts[same] = count
        distinct.append(name if count == 1 else f"{name} ({count})")
    return distinct


def owner_of(path: str) -> str:
    """A name for the one person whose ratings a file holds: its own name, or else its folder's."""
    for part in reversed(re.split(r"[/\\]", path)[-2:]):
        stem = re.sub(r"\.\w{1,4}$|-\d{4}(-\d\d){4}-utc| ?\(\d+\)", "", part)
        words = [word for word in re.split(r"[\s_-]+", stem) if key(word) not in _NOBODYS]
        if name := tidy(" ".join(words)).strip("."):
            return name
    return message("Member")


def quote(text: str) -> str:
    return quoted(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")


def listing(parts: Iterable[object], most: int = 5) -> str:
    """A phrase that lists the first few parts and says how many more there are."""
    every = list(parts)
    if (rest := len(every) - most) > 0:
        every[most:] = [counted(rest, "%(count)s more", count=number(rest))]
    return series(every)


def shown(value: Any) -> str:
    """A value from a JSON file, short enough for a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return quote(value) if isinstance(value, str) else json.dumps(value)[:40]
