"""Messages that read as English text, and keep their parts so that a site can translate them.

The parts are plain JSON, so a message can be stored now and spelled out later, in any language.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any, Literal, Self

#: Text or a whole number, which is shown as it is, or a dictionary that `Wording.spell` reads.
Parts = Any
Conjunction = Literal["and", "or"]


class Message(str):
    parts: Parts

    def __str__(self) -> Self:
        """So the parts survive `str(error)`, and the `__str__` of anything that a message names."""
        return self


class MadeUpName(str):
    """A word and a number or letter, such as "Voter 7", for what a file leaves unnamed.

    There may be one for each voter of a city, so it holds no parts.
    """

    __slots__ = ()


class Wording:
    """How English spells out a message. A subclass does so for another language."""

    def template(self, singular: str, plural: str | None, count: int) -> str:
        return singular if plural is None or count == 1 else plural

    def quoted(self, text: str) -> str:
        return repr(text)

    def number(self, number: Decimal, *, grouped: bool) -> str:
        return f"{number:,f}" if grouped else f"{number:f}"

    def series(self, texts: Sequence[str], conjunction: Conjunction) -> str:
        return f" {conjunction} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))

    def spell(self, parts: Parts) -> str:
        match parts:
            case {"template": singular}:
                text = self.template(singular, parts.get("plural"), parts.get("count", 1))
                if "values" not in parts:
                    return text
                return text % {name: self._value(each) for name, each in parts["values"].items()}
            case {"quoted": text}:
                return self.quoted(text)
            case {"number": digits, "grouped": grouped}:
                return self.number(Decimal(digits), grouped=grouped)
            case {"series": inner, "conjunction": conjunction}:
                return self.series([self.spell(each) for each in inner], conjunction)
            case {"joined": inner}:
                return "".join(map(self.spell, inner))
        return str(parts)

    def message(self, parts: Parts) -> Message:
        made = Message(self.spell(parts))
        made.parts = parts
        return made

    def _value(self, parts: Parts) -> int | str:
        return parts if isinstance(parts, int) else self.spell(parts)


ENGLISH = Wording()


def parts_of(value: object) -> Parts:
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, float | Decimal):
        return number(value, grouped=False).parts
    text = str(value)
    return text.parts if isinstance(text, Message) else text


def filled(parts: Parts, values: dict[str, object]) -> Parts:
    """A template's parts, with a value for each of its placeholders."""
    return {**parts, "values": {name: parts_of(value) for name, value in values.items()}}


def message(template: str, /, **values: object) -> Message:
    """A message whose template has placeholders such as `%(row)s`."""
    return ENGLISH.message(filled({"template": template}, values))


def counted(count: int, singular: str, plural: str = "", /, **values: object) -> Message:
    """A message whose words depend on a count, if only in languages other than English."""
    parts = {"template": singular, "plural": plural or singular, "count": int(count)}
    return ENGLISH.message(filled(parts, values))


def quoted(text: str) -> Message:
    return ENGLISH.message({"quoted": text})


def number(value: float | Decimal, *, grouped: bool = True) -> Message:
    return ENGLISH.message({"number": str(value), "grouped": grouped})


def series(values: Iterable[object], conjunction: Conjunction = "and") -> Message:
    return ENGLISH.message({"series": list(map(parts_of, values)), "conjunction": conjunction})


def joined(*values: object) -> Message:
    """Whole sentences, or names and punctuation, one after the other."""
    return ENGLISH.message({"joined": list(map(parts_of, values))})


def gettext_noop(text: str) -> str:
    """Mark plain text for translation without importing Django."""
    return text
