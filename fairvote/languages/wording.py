"""Numbers, lists, quotations and the library's messages, as the active language writes them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.formats import number_format
from django.utils.translation import gettext, ngettext, pgettext

from allocation.messages import (
    Conjunction,
    MadeUpName,
    Message,
    Parts,
    Wording,
    filled,
    parts_of,
)

ISOLATE, END_OF_ISOLATE = "\N{FIRST STRONG ISOLATE}", "\N{POP DIRECTIONAL ISOLATE}"


def is_english() -> bool:
    return translation.get_language() in (None, settings.LANGUAGE_CODE)


def grouped(number: float | Decimal) -> str:
    return number_format(number, force_grouping=True)


def in_quotes(text: object) -> str:
    return gettext("“%(text)s”") % {"text": text}


def with_commas(texts: Iterable[object]) -> str:
    """Right to left, each text is isolated, or two Latin names would trade places."""
    comma = pgettext("between the parts of a list", ", ")
    if not translation.get_language_bidi():
        return comma.join(map(str, texts))
    listed = comma.join(f"{ISOLATE}{text}{END_OF_ISOLATE}" for text in texts)
    return listed and f"\N{RIGHT-TO-LEFT MARK}{listed}"


def last_joint(conjunction: Conjunction = "and") -> str:
    if conjunction == "or":
        return pgettext("before the last part of a list", " or ")
    return pgettext("before the last part of a list", " and ")


def as_list(texts: Sequence[object], conjunction: Conjunction = "and") -> str:
    return last_joint(conjunction).join(filter(None, map(with_commas, (texts[:-1], texts[-1:]))))


class ActiveLanguage(Wording):
    def template(self, singular: str, plural: str | None, count: int) -> str:
        return gettext(singular) if plural is None else ngettext(singular, plural, count)

    def quoted(self, text: str) -> str:
        """In English a page words the library's messages exactly as the command does."""
        if is_english():
            return super().quoted(text)
        return in_quotes("".join(c if c.isprintable() else ascii(c)[1:-1] for c in text))

    def number(self, number: Decimal, *, grouped: bool) -> str:
        return number_format(number, force_grouping=grouped)

    def series(self, texts: Sequence[str], conjunction: Conjunction) -> str:
        return as_list(texts, conjunction)

    def message(self, parts: Parts) -> Message:
        made = _Fillable(self.spell(parts))
        made.parts = parts
        return made


class _Fillable(Message):
    def __mod__(self, values: Any) -> str:
        if "template" not in self.parts or "values" in self.parts:
            return super().__mod__(values)  # Django fills in a form field's errors once more.
        return ACTIVE.message(filled(self.parts, values))


ACTIVE = ActiveLanguage()


def translated(text: object) -> str:
    """A message, or an error that holds one, in the active language. Other text stays as it is."""
    return ACTIVE.message(parts_of(text))


def storable_gettext(template: str) -> str:
    """Like `gettext`, but `parts_of` can store the text for a reader of another language.

    That still holds once `%` has filled it in, which also writes decimals as the language does.
    """
    return ACTIVE.message({"template": template})


def storable_ngettext(singular: str, plural: str, count: int) -> str:
    return ACTIVE.message({"template": singular, "plural": plural, "count": count})


def translated_names(names: Iterable[str]) -> list[str]:
    """Names from a file, with those that the reader made up in the active language."""
    templates = {
        "Alternative": pgettext("name to store", "Alternative %(number)s"),
        "Candidate": pgettext("name to store", "Candidate %(number)s"),
        "Column": pgettext("name to store", "Column %(number)s"),
        "Row": pgettext("name to store", "Row %(number)s"),
        "Voter": pgettext("name to store", "Voter %(number)s"),
    }

    def own(name: str) -> str:
        if isinstance(name, MadeUpName):
            word, number = name.split()
            return templates[word] % {"number": number}
        return ACTIVE.spell(name.parts) if isinstance(name, Message) else name

    return list(map(own, names))
