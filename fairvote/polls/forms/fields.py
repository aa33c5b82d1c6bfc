"""Form fields for what the kinds of poll add: amounts, categories and limits on categories."""

import re
from typing import Any

from django import forms
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairvote.polls.kinds import QuotaEntry
from fairvote.polls.kinds.budget import amount_in
from fairvote.polls.kinds.quotas import spell_quota, split_categories
from fairvote.polls.money import spell_amount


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
    phrases = {
        _("at least"): ["at_least"],
        _("at most"): ["at_most"],
        _("no more than"): ["at_most"],
        _("exactly"): ["at_least", "at_most"],
    }
    limit = rf"\b({'|'.join(map(re.escape, phrases))}) ([0-9]{{1,6}})\b"
    limits = rf"{limit}(?:,? (?:{re.escape(_('and'))} )?{limit})?"
    words = " ".join(line.split())
    found = re.search(rf"{limits}\.?$", words, re.I) or re.match(limits, words, re.I)
    category = found and (words[: found.start()] + words[found.end() :]).strip(" :|,")
    if not found or not category:
        message = _("“%(line)s” is not a limit. Write it like “Thriller: at most 2”.")
        raise forms.ValidationError(message % {"line": Truncator(line).chars(60)})
    bounds = {
        side: int(number)
        for phrase, number in re.findall(limit, found[0], re.I)
        for side in phrases.get(phrase.casefold(), [])
    }
    least, most = bounds.get("at_least", 0), bounds.get("at_most")
    return {"category": category, "at_least": least, "at_most": most}
