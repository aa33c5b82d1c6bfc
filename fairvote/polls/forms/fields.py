"""Form fields for what the kinds of poll add: amounts, categories and limits on categories."""

import re
from typing import Any

from django import forms
from django.utils import translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairvote.languages.typed_text import COLONS, COMMAS
from fairvote.languages.wording import last_joint
from fairvote.polls.kinds import QuotaEntry
from fairvote.polls.kinds.budget import amount_in
from fairvote.polls.kinds.quotas import limit_phrases, spell_quota, split_categories
from fairvote.polls.money import spell_amount

# The bounds that each phrase of a limit sets.
SIDES = {
    "at_least": ["at_least"],
    "at_most": ["at_most"],
    "no_more": ["at_most"],
    "exactly": ["at_least", "at_most"],
}


class _TypedField(forms.Field):
    """A field that is typed as text, which `read` turns into a value of another type."""

    def read(self, text: str) -> Any:
        raise NotImplementedError

    def to_python(self, value: Any) -> Any:
        return self.read(self.prepare_value(value) or "")

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return bool(self.to_python(data) != self.to_python(initial))
        except forms.ValidationError:
            return True


class MoneyField(_TypedField):
    """An amount of money, which is cleaned to cents."""

    def __init__(self, *, currency: str = "", **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"class": "amount"}), **options)
        self.currency = currency

    def prepare_value(self, value: Any) -> Any:
        is_cents = isinstance(value, int)
        return spell_amount(value, self.currency, grouped=False) if is_cents else value

    def read(self, text: str) -> int | None:
        return amount_in(text, self.currency).cents if text.strip() else None


class CategoriesField(_TypedField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def read(self, text: str) -> list[str]:
        return split_categories(text)


class QuotasField(_TypedField):
    """One limit a line, as `spell_quota` writes it or with the category last."""

    widget = forms.Textarea({"rows": 2})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(map(spell_quota, value)) if isinstance(value, list) else value

    def read(self, text: str) -> list[QuotaEntry]:
        return [_quota(line.strip()) for line in text.splitlines() if line.strip()]


def _quota(line: str) -> QuotaEntry:
    """A limit in the active language, or else in English."""
    words = " ".join(line.split())
    if quota := _worded_quota(words):
        return quota
    with translation.override(None):
        quota = _worded_quota(words)
    if not quota:
        message = _("“%(line)s” is not a limit. Write it like “Thriller: at most 2”.")
        raise forms.ValidationError(message % {"line": Truncator(line).chars(60)})
    return quota


def _worded_quota(words: str) -> QuotaEntry | None:
    patterns = {
        name: rf"(?<![a-z0-9]){_spaced(phrase)}(?![a-z0-9])".replace(
            _spaced("%(number)s"), r"(\d{1,6})"
        )
        for name, phrase in limit_phrases().items()
    }
    limit = f"(?:{'|'.join(patterns.values())})"
    limits = f"{limit}(?:[{''.join(COMMAS)}]? ?(?:{_spaced(last_joint())})?{limit})?"
    found = re.search(rf"{limits}[.。]?$", words, re.I) or re.match(limits, words, re.I)
    around = "".join((" |", *COLONS, *COMMAS))
    category = found and (words[: found.start()] + words[found.end() :]).strip(around)
    if not found or not category:
        return None
    bounds = {
        side: int(number)
        for name, pattern in patterns.items()
        for number in re.findall(pattern, found[0], re.I)
        for side in SIDES[name]
    }
    least, most = bounds.get("at_least", 0), bounds.get("at_most")
    return {"category": category, "at_least": least, "at_most": most}


def _spaced(phrase: str) -> str:
    """A pattern in which the phrase's spaces may be left out, as they are in Chinese."""
    return " ?".join(map(re.escape, re.split(r"\s", phrase)))
