"""The digits and punctuation that Arabic and Chinese keyboards type."""

import unicodedata

COLONS = (":", "\N{FULLWIDTH COLON}")
COMMAS = (",", "\N{FULLWIDTH COMMA}", "\N{IDEOGRAPHIC COMMA}", "\N{ARABIC COMMA}")
QUESTION_MARKS = ("?", "\N{FULLWIDTH QUESTION MARK}", "\N{ARABIC QUESTION MARK}")

_MARKS = {
    "\N{ARABIC DECIMAL SEPARATOR}": ".",
    "\N{ARABIC THOUSANDS SEPARATOR}": "'",
    "\N{FULLWIDTH FULL STOP}": ".",
    "\N{FULLWIDTH COMMA}": ",",
}


def plain_figures(text: str) -> str:
    """The text with ASCII digits and decimal marks, and without invisible marks of direction."""
    shown = (char for char in text if unicodedata.category(char) != "Cf")
    return "".join(str(unicodedata.decimal(char, _MARKS.get(char, char))) for char in shown)


def without_colon(text: str) -> str:
    return text[:-1].rstrip() if text.endswith(COLONS) else text
