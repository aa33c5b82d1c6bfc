"""A table's cells: what each says (a number, a tick, "unrated" or text), and where it is."""

import re
from enum import Enum, auto
from typing import NamedTuple

from allocation.formats.common.names import key, tidy
from allocation.formats.common.numbers import is_number
from allocation.formats.common.options import Options

MOST_REMEMBERED = 100_000

UNRATED_WORDS = {
    *("-", "--", "---", "\u2013", "\u2014", "\u2212", ".", "/", "?", "??", "_"),
    *("n/a", "n.a.", "na", "#n/a", "nan", "null", "none", "nil", "blank", "(blank)", "k.a."),
    *("unrated", "not rated", "no rating", "no answer", "no opinion", "skip", "skipped", "abstain"),
    *("don't know", "not read", "haven't read", "not seen", "haven't seen"),
}
#: A cross is a tick on most ballots, but means no beside real ticks.
CROSSES = {"x", "\u00d7", "☒"}
YES_WORDS = {
    *CROSSES,
    *"✓✔☑✅👍",
    *("yes", "y", "true", "checked", "ja", "oui", "sí", "si", "sì", "sim", "tak", "да"),
    *("wahr", "vrai", "verdadero"),
}
#: These words are plainly ratings, but only the user knows what they are worth.
VAGUE_WORDS = {
    *("maybe", "perhaps", "if need be", "ok", "okay", "fine", "meh", "neutral", "never"),
    *("good", "great", "bad", "like", "love", "dislike", "hate", "vielleicht", "peut-être"),
}
NO_WORDS = {
    *"✗✘❌☐👎",
    *("no", "n", "false", "unchecked", "nein", "nee", "nej", "non", "não", "nie", "нет"),
    *("falsch", "faux", "falso"),
}

# Full-width forms become plain, as do curly apostrophes; an emoji loses its variation selector.
_PLAIN = {**{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}, 0x2019: 0x27, 0xFE0F: None}
_STARS = re.compile(r"(?=.)(?P<stars>[★⭐*]{0,10})(?P<half>½?)☆{0,10}")
_HALF = re.compile(r"(?P<whole>[0-9]{1,3}) ?½")
# "4 stars", or a form's labelled scale: "5 - Love it", "1 (never)".
_LABELLED = re.compile(
    r"(?P<number>[0-9]{1,3}(?:[.,][0-9]{1,2})?)"
    r"(?: ?(?:stars?|points?|pts|[★⭐])| [-\u2013=] [^\W\d]\D*|: [^\W\d]\D*| \([^\W\d]\D*\))"
)
#: How many rows decide the separator, the sheet and the header.
SAMPLE_ROWS = 60


class CellKind(Enum):
    EMPTY = auto()
    UNRATED = auto()
    NUMBER = auto()
    YES = auto()
    NO = auto()
    TEXT = auto()


class Mark(NamedTuple):
    kind: CellKind
    #: The rating in digits, for the kinds that are one.
    number: str = ""
    #: The meaning was inferred from something other than digits, so a note tells the user.
    is_assumed: bool = False

    @property
    def is_rating(self) -> bool:
        return bool(self.number)


def given_marks(options: Options) -> dict[str, str]:
    """The rating that the user gave each word. An empty one means unrated."""
    parts = (mark.rpartition("=") for mark in options.mark)
    return {key(word): rating.strip() for word, _, rating in parts}


class Marks(dict[str, Mark]):
    """Maps a cell to its meaning. A file repeats few spellings, so most cells cost one look-up."""

    def __init__(self, options: Options) -> None:
        self._given = given_marks(options)

    def __missing__(self, cell: str) -> Mark:
        rating = self._given.get(key(cell)) if self._given else None
        if rating is None:
            mark = _mark(cell)
        else:
            mark = Mark(CellKind.NUMBER if rating else CellKind.UNRATED, rating, is_assumed=True)
        if len(self) < MOST_REMEMBERED:
            self[cell] = mark
        return mark


def _mark(cell: str) -> Mark:
    text = tidy(cell).casefold()
    if not text.isascii():
        text = text.translate(_PLAIN)
    if not text:
        return Mark(CellKind.EMPTY)
    if is_number(text):
        return Mark(CellKind.NUMBER, text)
    if text in UNRATED_WORDS:
        return Mark(CellKind.UNRATED, is_assumed=True)
    if text in YES_WORDS:
        return Mark(CellKind.YES, "1", is_assumed=True)
    if text in NO_WORDS:
        return Mark(CellKind.NO, "0", is_assumed=True)
    if match := _STARS.fullmatch(text):
        number = f"{len(match['stars'])}{'.5' if match['half'] else ''}"
    elif match := _HALF.fullmatch(text):
        number = f"{match['whole']}.5"
    elif match := _LABELLED.fullmatch(text):
        number = match["number"]
    else:
        return Mark(CellKind.TEXT)
    return Mark(CellKind.NUMBER, number, is_assumed=True)


class Row(NamedTuple):
    #: Rows are numbered from 1, and empty rows count too.
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def trimmed(self) -> list[str]:
        """The row's cells, without the empty ones at its end."""
        end = len(self.cells)
        while end and not self.cells[end - 1].strip():
            end -= 1
        return self.cells[:end]


def letters(column: int) -> str:
    """A column's letters, as a spreadsheet shows them: 0 is A and 26 is AA."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def place(row: int, column: int) -> str:
    return f"Cell {letters(column)}{row}"
