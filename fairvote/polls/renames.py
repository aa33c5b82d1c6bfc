"""Telling a new name from a corrected one, so that raters hear of the first and not the second."""

import re
import unicodedata
from collections.abc import Sequence

from .validation import name_key

#: export.schema.json has the same limit.
MOST_FORMER_NAMES = 10
# In a shorter word, one letter makes another word: cat and car.
SHORTEST_WITH_A_SLIP = 4
MOST_SLIPS = 2


def is_correction(old: str, new: str) -> bool:
    """Whether two names differ only in case, accents, punctuation, spacing or a slip or two."""
    before, after = _words(old), _words(new)
    if _numbers(old) != _numbers(new):
        return False
    if "".join(before) == "".join(after):
        return True
    changed = [pair for pair in zip(before, after, strict=False) if pair[0] != pair[1]]
    is_near = len(before) == len(after) and len(changed) <= MOST_SLIPS
    return is_near and all(_is_slip(*pair) for pair in changed)


def with_former_name(names: Sequence[str], name: str, *, now: str) -> list[str]:
    """The former `names` with one more. If they are too many, a mere correction goes first."""
    every = list(dict.fromkeys([*names, name]))
    if len(every) > MOST_FORMER_NAMES:
        every.remove(next((each for each in every[::-1] if is_correction(each, now)), every[-2]))
    return every


def _numbers(name: str) -> list[str]:
    return re.findall(r"\d+", name_key(name))


def _words(name: str) -> list[str]:
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", name_key(name)))
    spaced = (" " if unicodedata.category(char)[0] == "P" else char for char in letters)
    return unicodedata.normalize("NFC", "".join(spaced)).split()


def _is_slip(old: str, new: str) -> bool:
    """Whether one letter was added, dropped or changed, or two neighbors were swapped."""
    start = _in_common(old, new)
    end = _in_common(old[start:][::-1], new[start:][::-1])
    gone, come = old[start : len(old) - end], new[start : len(new) - end]
    # Only an alphabet has case. Elsewhere one character can be a whole word.
    if not all(char.islower() for char in gone + come):
        return False
    if len(gone) == 2 and gone == come[::-1]:
        return len(old) > 2
    return max(len(gone), len(come)) == 1 and max(len(old), len(new)) >= SHORTEST_WITH_A_SLIP


def _in_common(one: str, other: str) -> int:
    """How many characters the two begin with alike."""
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))
