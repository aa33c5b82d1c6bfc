"""The kinds of poll. They share one flow, and differ in which results are allowed."""

from typing import TypedDict

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy


class Kind(models.TextChoices):
    PICKS = "picks", gettext_lazy("Pick a few")
    BUDGET = "budget", gettext_lazy("Spend a budget")
    QUOTAS = "quotas", gettext_lazy("Pick a mix")
    DECISIONS = "decisions", gettext_lazy("Settle several questions")
    PRIVATE = "private", gettext_lazy("Share things out")


#: The kinds that have a number of picks.
COUNTED = (Kind.PICKS, Kind.QUOTAS)
#: The kinds in which an item can be pinned or vetoed.
PINNABLE = (*COUNTED, Kind.BUDGET)
#: What an item has beyond its name, note and link.
ITEM_FIELD: dict[str, str] = {
    Kind.BUDGET: "cost",
    Kind.QUOTAS: "categories",
    Kind.DECISIONS: "question",
}


def answer_label(question: str, name: str) -> str:
    """An item's name with its question, if it has one: two questions may both offer "Yes"."""
    if not question:
        return name
    return f"{question} {name}" if question.endswith("?") else f"{question}: {name}"


def owner_label(item: str, owner: str) -> str:
    return f"{item} → {owner}"


class QuotaEntry(TypedDict):
    category: str
    at_least: int
    at_most: int | None


def spell_quota(quota: QuotaEntry) -> str:
    least, most = quota["at_least"], quota["at_most"]
    if most is None:
        return _("%(category)s: at least %(at_least)d") % quota
    if least == most != 0:
        return _("%(category)s: exactly %(at_least)d") % quota
    if least:
        return _("%(category)s: at least %(at_least)d and at most %(at_most)d") % quota
    return _("%(category)s: at most %(at_most)d") % quota
