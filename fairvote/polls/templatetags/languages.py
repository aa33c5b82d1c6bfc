"""The switch of languages, and filters that word lists and figures in the reader's language."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django import template
from django.conf import settings
from django.utils.formats import date_format
from django.utils.translation import get_language, pgettext

from fairvote.languages.choice import SWITCH
from fairvote.languages.wording import translated, with_commas

register = template.Library()
register.filter(translated)


@register.inclusion_tag("language_switch.html", takes_context=True)
def language_switch(context: template.Context) -> dict[str, Any]:
    """Some error pages are made without the request, and their links drop its query."""
    request = context.get("request")
    query = request.META.get("QUERY_STRING") if request else ""
    return {
        "link": f"?{query}&{SWITCH}=" if query else f"?{SWITCH}=",
        "languages": settings.LANGUAGES,
        "own": dict(settings.LANGUAGES).get(get_language() or ""),
    }


@register.filter
def commas(texts: Sequence[object], most: int | None = None) -> str:
    """A list without an "and". Past `most` texts, an ellipsis stands for the rest."""
    shown = list(texts)[:most]
    return with_commas([*shown, "…"] if len(shown) < len(texts) else shown)


@register.filter
def whole_date(moment: datetime) -> str:
    return date_format(moment, pgettext("date format", "j F Y"))


@register.filter
def day_and_month(moment: datetime) -> str:
    return date_format(moment, pgettext("date format", "j F"))
