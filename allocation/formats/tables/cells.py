"""A table's cells: what each says (a number, a tick, "unrated" or text), and where it is."""

import re
from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from allocation.formats.common.names import key, tidy
from allocation.formats.common.numbers import is_number
from allocation.formats.common.options import Options
from allocation.messages import message

MOST_REMEMBERED = 100_000
LONGEST_QUESTION = 500

UNRATED_WORDS = {
    *("-", "--", "---", "\u2013", "\u2014", "\u2212", ".", "/", "?", "??", "_"),
    *("n/a", "n.a.", "na", "#n/a", "nan", "null", "none", "nil", "blank", "(blank)", "k.a."),
    *("unrated", "not rated", "no rating", "no answer", "no opinion", "skip", "skipped", "abstain"),
    *("don't know", "dnf", "dnr", "unread", "unseen"),
    *("unknown", "unkown", "unranked", "not ranked", "absent", "tbd", "inconnu", "unbekannt"),
}
#: A cross is a tick on most ballots, but means no beside real ticks.
CROSSES = {"x", "\u00d7", "☒"}
YES_WORDS = {
    *CROSSES,
    *"✓✔☑✅👍",
    *("yes", "y", "true", "checked", "ja", "oui", "sí", "si", "sì", "sim", "tak", "да"),
    *("wahr", "vrai", "verdadero", "是", "确定", "はい", "نعم"),
}
#: The answer between yes and no, as poll tools write it. A yes in brackets means the same.
MAYBE_WORDS = {
    *"❔❓🤷",
    *("maybe", "perhaps", "if need be", "ifneedbe", "if needed", "if necessary", "under reserve"),
    *("vielleicht", "wenn notwendig", "wenn nötig", "falls nötig", "falls erforderlich"),
    *("peut-être", "si nécessaire", "si besoin", "en cas de besoin", "sous réserve"),
    *("quizás", "quizá", "tal vez", "si es necesario", "en caso de ser necesario"),
    *("forse", "se necessario", "talvez", "se necessário", "misschien", "indien nodig"),
    *("może", "w razie potrzeby", "возможно", "если уж необходимо", "也许", "如果需要的话"),
}
#: These words are plainly ratings, but only the user knows what they are worth.
VAGUE_WORDS = {
    *("ok", "okay", "fine", "meh", "neutral", "never", "good", "great", "bad", "poor", "awful"),
    *("like", "liked", "love", "loved", "dislike", "disliked", "hate", "hated", "excellent"),
    *("terrible", "amazing", "agree", "disagree", "interested", "keen", "definitely", "probably"),
    *("likely", "unlikely", "prefer", "preferred", "veto", "high", "medium", "low", "please"),
    *(
        "one",
        "two",
        "three",
        "four",
        "five",
        "star",
        "stars",
        "best",
        "worst",
        "yes",
        "no",
        "maybe",
    ),
}
NO_WORDS = {
    *"✗✘❌☐👎",
    *("no", "n", "false", "unchecked", "nein", "nee", "nej", "non", "não", "nie", "нет"),
    *("falsch", "faux", "falso", "否", "不行", "いいえ", "لا"),
}

# Full-width forms become plain, as do curly apostrophes; an emoji loses its variation selector.
_PLAIN = {**{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}, 0x2019: 0x27, 0xFE0F: None}
_NOT_TRIED = re.compile(
    r"((did|have|has)( not|n't)|not|never)( yet)? (read|seen?|watch(ed)?|finish(ed)?|attend(ed)?)"
)
_STARS = re.compile(r"(?=.)(?P<stars>[★⭐*]{0,10})(?P<half>½?)☆{0,10}")
_HALF = re.compile(r"(?P<whole>[0-9]{1,3})(?: ?½| 1/2)")
_OUT_OF = re.compile(
    r"(?P<number>[0-9]{1,3}(?:[.,][0-9]{1,2})?)(?: ?/ ?| (?:out of|of|von|sur|de|su|van|z) )"
    r"(?P<top>4|5|10|20|100)(?:[.,]0)?(?: ?(?:stars?|[★⭐]))?"
)
_ORDINALS = (
    *(
        "first|top|erste|premier|primera|prima|eerste",
        "second|zweite|deuxième|segunda|seconda|tweede",
    ),
    *("third|dritte|troisième|tercera|terza|derde", "fourth|vierte|quatrième|cuarta|quarta|vierde"),
    *("fifth", "sixth", "seventh", "eighth", "ninth", "tenth", "eleventh", "twelfth"),
)
_ORDINAL = (
    r"(?P<digits>[0-9]{1,3})(?:st|nd|rd|th|e|er|ère|re|ème|[ºª°]|\.(?= ))"
    f"|(?P<word>{'|'.join(_ORDINALS)})"
)
_PLACE = (
    "choice|pick|preference|pref|place|rank|favou?rite"
    "|wahl|wunsch|platz|choix|vœu|opción|scelta|keuze"
)
_RANK = re.compile(
    rf"(?:(?:{_ORDINAL})(?:[ _-](?:{_PLACE}))?|(?:(?:{_PLACE})[ _]?#?|#)(?P<after>[0-9]{{1,3}}))"
    r"(?: ?\([^()]*\))?"
)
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
    #: It is a place in an order, such as "1st".
    is_rank: bool = False
    #: The top of its scale, if it states one, as "4/5" does.
    out_of: int = 0

    @property
    def is_rating(self) -> bool:
        return bool(self.number)


def given_marks(options: Options) -> dict[str, str]:
    """The rating that the user gave each word. An empty one means unrated."""
    parts = (mark.rpartition("=") for mark in options.mark)
    return {key(word): rating.strip() for word, _, rating in parts}


class Marks(dict[str, Mark]):
    """Maps a cell to its meaning. A file repeats few spellings, so most cells cost one look-up."""

    def __init__(self, options: Options, words: Mapping[str, str] | None = None) -> None:
        self._given = {**(words or {}), **given_marks(options)}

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
    if text in UNRATED_WORDS or _NOT_TRIED.fullmatch(text):
        return Mark(CellKind.UNRATED, is_assumed=True)
    if text in YES_WORDS:
        return Mark(CellKind.YES, "1", is_assumed=True)
    if text in NO_WORDS:
        return Mark(CellKind.NO, "0", is_assumed=True)
    if text in MAYBE_WORDS or (text[0] + text[-1] == "()" and text[1:-1] in {*YES_WORDS, "ok"}):
        return Mark(CellKind.YES, "0.5", is_assumed=True)
    if rank := rank_in(text):
        return Mark(CellKind.NUMBER, str(rank), is_assumed=True, is_rank=True)
    if match := _OUT_OF.fullmatch(text):
        number, top = match["number"].replace(",", "."), int(match["top"])
        is_rating = float(number) <= top
        return Mark(CellKind.NUMBER, number, True, out_of=top) if is_rating else Mark(CellKind.TEXT)
    if match := _STARS.fullmatch(text):
        number = f"{len(match['stars'])}{'.5' if match['half'] else ''}"
    elif match := _HALF.fullmatch(text):
        number = f"{match['whole']}.5"
    elif match := _LABELLED.fullmatch(text):
        number = match["number"]
    else:
        return Mark(CellKind.TEXT)
    return Mark(CellKind.NUMBER, number, is_assumed=True)


def rank_in(text: str, *, anywhere: bool = False) -> int:
    """The place that lower-case words such as "2nd choice" stand for, or else 0.

    With `anywhere`, they may be part of a longer text, such as a form's question.
    """
    found = _RANK.fullmatch(text)
    if not found and anywhere and len(text) <= LONGEST_QUESTION:
        parts = re.finditer(rf"(?<!\w){_RANK.pattern}(?!\w)", text)
        is_choice = (p for p in parts if re.search(_PLACE, p[0]) or f"[{p[0]}]" in text)
        found = next(reversed(list(is_choice)), None)
    if not found or found[0] in ("top", "premier", "prima"):
        return 0
    if word := found["word"]:
        return next(rank for rank, words in enumerate(_ORDINALS, 1) if word in words.split("|"))
    return int(found["digits"] or found["after"])


def looks_like_rating(cell: str) -> bool:
    """Whether text that is no rating as it stands may be meant as one: "Loved it", "B+", "4ish"."""
    text = key(cell)
    words = re.findall(r"[^\W\d_]+", text)
    is_short = len(words) <= 4 and not VAGUE_WORDS.isdisjoint(words)
    return (
        is_short or not words or bool(re.fullmatch(r"[a-f][+-]?|[0-9][.,]?[0-9]? ?\D{1,4}", text))
    )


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
    return message("Cell %(address)s", address=f"{letters(column)}{row}")
