"""Tidying and comparing the names in a file, and showing them in messages."""

import unicodedata
from collections.abc import Iterable, Sequence

LONGEST_QUOTE = 40


def tidy(text: str) -> str:
    """With one kind of space, no padding, and one way to write each accent."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).strip("\ufeff\u200b")
    return " ".join(text.replace("\0", " ").split())


def key(text: str) -> str:
    """Equal for names that a reader would take for the same."""
    return tidy(unicodedata.normalize("NFKC", text)).casefold()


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


def quote(text: str) -> str:
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")


def listing(parts: Iterable[object], most: int = 5) -> str:
    """The first few, and how many more there are."""
    every = list(parts)
    shown = [str(part) for part in every[:most]]
    if len(every) > most:
        shown.append(f"{len(every) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
