"""A mix: a poll that picks k items under quotas, which limit the picks from each category."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy, pgettext

from allocation import PublicGoods, Quota, QuotaConflict
from allocation.ratings import Ratings
from fairvote.languages.typed_text import COLONS, COMMAS, without_colon
from fairvote.languages.wording import in_quotes, last_joint, with_commas
from fairvote.languages.wording import storable_gettext as _
from fairvote.languages.wording import storable_ngettext as ngettext
from fairvote.polls.item_draft import ItemDraft, ItemEdit, Status
from fairvote.polls.limits import MAX_CATEGORIES, MAX_ITEMS, MAX_QUOTAS, list_too_long
from fairvote.polls.pasted_items import LEADS_TO_A_LINK, LINK, read_item, split_lines
from fairvote.polls.validation import name_key, name_problems

from .base import Kind, Problems, QuotaEntry, Terms
from .picks import Picks
from .quota_checks import objection


class Quotas(Picks):
    name, label = "quotas", gettext_lazy("Pick a mix")
    purpose = gettext_lazy("With limits, such as at most two thrillers.")
    title_example = gettext_lazy("Books for the year")
    items_label = gettext_lazy("Items and their categories")
    items_help = gettext_lazy("Write a category with a colon, and list its items under it.")
    items_example = gettext_lazy("Thriller:\nGone Girl\nRebecca\nClassic:\nEmma")
    full_line = gettext_lazy("Emma | Classic | A comedy | https://example.org/emma")
    items_title = gettext_lazy("Items and limits")
    terms = ("k", "quotas")
    item_field, facts = "categories", ("category",)
    model = Picks.name
    has_uneven_shares = True
    # Under limits, a member's ideal list takes a search, so the shortcuts of `Picks` do not apply.
    ideal_list, turns = Kind.ideal_list, Kind.turns

    def read_items(self, text: str, currency: str = "") -> list[ItemDraft]:
        """A line that ends with a colon is the category of the items under it."""
        items: list[ItemDraft] = []
        places: dict[str, int] = {}
        heading: list[str] = []
        for cells in split_lines(text):
            if cells[0].endswith(COLONS) and not any(cells[1:]):
                heading = split_categories(without_colon(cells[0]))
                continue
            item = _with_categories(cells)
            place = places.setdefault(name_key(item.name), len(items)) if heading else len(items)
            items += [item] if place == len(items) else []
            categories = dict.fromkeys([*items[place].categories, *heading]) if heading else None
            items[place] = replace(items[place], categories=list(categories or item.categories))
        return items

    def describe(self, items: list[ItemDraft], file: Ratings) -> list[ItemDraft]:
        pairs = zip(items, file.categories or [()] * len(items), strict=True)
        return [replace(item, categories=list(dict.fromkeys(each))) for item, each in pairs]

    def _field_problems(self, item: ItemDraft, named: dict[str, str]) -> Iterable[str]:
        if len(item.categories) > MAX_CATEGORIES:
            message = _("“%(name)s” has more than %(limit)d categories.")
            yield message % {**named, "limit": MAX_CATEGORIES}
        if any("," in category for category in item.categories):
            yield _("A category of “%(name)s” holds a comma.") % named
        yield from name_problems(item.categories)

    def _term_problems(self, terms: Terms, items: Sequence[ItemEdit]) -> Problems:
        return super()._term_problems(terms, items) | {"quotas": _quota_problems(terms)}

    def _conflicts(self, terms: Terms, items: Sequence[ItemEdit]) -> Problems:
        return {"quotas": _unmet_quotas(terms, items)}

    def snapshot_fields(self, terms: Terms) -> dict[str, Any]:
        return {"quotas": terms.quotas}


def spell_quota(quota: QuotaEntry) -> str:
    least, most = quota["at_least"], quota["at_most"]
    phrases = limit_phrases()
    if least == most != 0:
        limits = [phrases["exactly"] % {"number": least}]
    else:
        limits = [phrases["at_least"] % {"number": least}] if least or most is None else []
        limits += [] if most is None else [phrases["at_most"] % {"number": most}]
    line = pgettext("text to type", "%(category)s: %(limit)s")
    return line % {"category": quota["category"], "limit": last_joint().join(limits)}


def limit_phrases() -> dict[str, str]:
    """How a limit is written. The form reads these same phrases, so what it shows reads back."""
    return {
        "at_least": pgettext("text to type", "at least %(number)s"),
        "at_most": pgettext("text to type", "at most %(number)s"),
        "no_more": pgettext("text to type", "no more than %(number)s"),
        "exactly": pgettext("text to type", "exactly %(number)s"),
    }


def split_categories(text: str) -> list[str]:
    return [name for part in re.split("|".join(COMMAS), text) if (name := part.strip())]


def _with_categories(cells: list[str]) -> ItemDraft:
    name, second, *rest = [*cells, ""]
    if found := LINK.search(second):
        second, rest = second[: found.start()].rstrip(LEADS_TO_A_LINK), [found[0], *rest]
    return replace(read_item([name, *rest]), categories=split_categories(second))


def unknown_categories(quotas: Sequence[QuotaEntry], goods: Sequence[ItemEdit]) -> Iterator[str]:
    """Refuse a limit on a category that no item has, since that is most likely a typing error."""
    known = dict.fromkeys(name for good in goods for name in good.categories)
    for quota in quotas:
        if quota["category"] not in known:
            problem = _("No item has the category “%(category)s”.") % quota
            names = with_commas(list(known)[:10])
            hint = _("They have: %(names)s.") % {"names": names} if names else ""
            yield f"{problem} {hint}".strip()


def _quota_problems(terms: Terms) -> Iterator[str]:
    if len(terms.quotas) > MAX_QUOTAS:
        yield list_too_long(len(terms.quotas), MAX_QUOTAS)
        return
    yield from name_problems([quota["category"] for quota in terms.quotas])
    for quota in terms.quotas:
        least, most = quota["at_least"], quota["at_most"]
        if not (0 <= least <= MAX_ITEMS and 0 <= (most or 0) <= MAX_ITEMS):
            message = _("The limits of “%(category)s” must be from 0 to %(most)d.")
            yield message % {**quota, "most": MAX_ITEMS}
        elif most is not None and most < least:
            yield _("“%(limit)s” contradicts itself.") % {"limit": spell_quota(quota)}


def _unmet_quotas(terms: Terms, goods: Sequence[ItemEdit]) -> Iterator[str]:
    if not terms.quotas:
        return
    quotas = [
        Quota(
            [j for j, good in enumerate(goods) if quota["category"] in good.categories],
            at_least=quota["at_least"],
            at_most=quota["at_most"],
            name=spell_quota(quota),
        )
        for quota in terms.quotas
    ]
    pins = [j for j, good in enumerate(goods) if good.status == Status.PINNED]
    vetoes = [j for j, good in enumerate(goods) if good.status == Status.VETOED]
    key = (terms.k, len(goods), *map(tuple, (pins, vetoes)), *((q.name, q.goods) for q in quotas))
    limits: dict[str, Any] = {"include": pins, "exclude": vetoes, "quotas": quotas}
    error = objection(key, lambda: PublicGoods(np.ones((1, len(goods))), terms.k, **limits))
    if isinstance(error, QuotaConflict):
        yield _spell_conflict(error, terms, goods)
    elif error:
        yield _("These limits overlap in too many ways to tell whether they can be met.")


def _spell_conflict(conflict: QuotaConflict, terms: Terms, goods: Sequence[ItemEdit]) -> str:
    figures = {
        "k": terms.k,
        "count": len(goods),
        "limits": _(" together with ").join(in_quotes(quota.name) for quota in conflict.quotas),
    }
    unmet = ngettext(
        "No list of %(k)d from these %(count)d items can meet %(limits)s.",
        "No list of %(k)d from these %(count)d items can meet %(limits)s.",
        len(goods),
    )
    sentences = [unmet % figures]
    sentences += [
        ngettext(
            "Only %(count)d would be in that category.",
            "Only %(count)d would be in that category.",
            len(quota.goods),
        )
        % {"count": len(quota.goods)}
        for quota in conflict.quotas
        if len(quota.goods) < quota.at_least
    ]
    if conflict.with_pins:
        for status, message in (
            (Status.PINNED, _("That is with these pinned: %(names)s.")),
            (Status.VETOED, _("That is with these vetoed: %(names)s.")),
        ):
            if names := [good.name for good in goods if good.status == status]:
                sentences.append(message % {"names": with_commas(names)})
    return " ".join(sentences)


QUOTAS = Quotas()
