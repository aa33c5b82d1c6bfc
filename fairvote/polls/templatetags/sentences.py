"""The tags `say` and `passages`, which put the words to sentences that were chosen by name.

A sentence is a partial in templates/polls/sentences/. The file for the poll's kind may reword it,
and so may the file for its privacy. A name that no usual sentence has is an error in either place.
"""

from collections.abc import Iterable
from functools import cache
from inspect import getmembers, getmodule, isfunction
from typing import Any

from django import template
from django.conf import settings
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from fairvote.polls.models import Group, Poll
from fairvote.polls.policy import privacy_of
from fairvote.polls.sentences import card, checks, comparison, poll, result, season
from fairvote.polls.sentences.choosing import Names, Passage

TOPICS = (card, checks, comparison, poll, result, season)

register = template.Library()
for topic in TOPICS:
    for name, function in getmembers(topic, isfunction):
        if getmodule(function) is topic and not name.startswith("_"):
            register.filter(function)


@cache
def catalogue(kind: str = "", privacy: str = "private") -> dict[str, template.Template]:
    found: dict[str, template.Template] = {}
    for file in (topic.__name__.rpartition(".")[2] for topic in TOPICS):
        if twice := found.keys() & (own := _partials(file)).keys():
            raise template.TemplateSyntaxError(f"{file}.html names {min(twice)} a second time.")
        found |= own
    for file in filter(None, [kind and f"kinds/{kind}", "" if privacy == "private" else privacy]):
        if unknown := (own := _partials(file)).keys() - found.keys():
            raise template.TemplateSyntaxError(f"{file}.html rewords no sentence: {min(unknown)}.")
        found |= own
    return found


def _partials(file: str) -> dict[str, template.Template]:
    page: Any = template.Engine.get_default().get_template(f"polls/sentences/{file}.html")
    return dict(page.extra_data["partials"])


@register.simple_tag(takes_context=True)
def say(context: Any, names: str | Names, subject: Poll | Group | None = None) -> SafeString:
    """The sentences suit the privacy of `subject`, which is by default the page's poll or group."""
    if settings.DEBUG:
        catalogue.cache_clear()
    subject = subject or context.get("poll") or context.get("group")
    # A result has its own kind. The home and upload pages have no poll yet, only a form.
    owner, outcome = context.get("poll") or context.get("form"), context.get("outcome")
    kind = outcome.wording if outcome else str(getattr(owner, "kind", ""))
    known, texts = catalogue(kind, privacy_of(subject) if subject else "private"), []
    for name in [names] if isinstance(names, str) else names:
        if name not in known:
            raise template.TemplateSyntaxError(f"There is no sentence {name!r}.")
        texts.append(known[name].render(context).strip())
    return mark_safe(" ".join(filter(None, texts)))


@register.simple_tag(takes_context=True)
def passages(context: Any, chosen: Iterable[Passage], element: str = "p") -> SafeString:
    parts = []
    for passage in chosen:
        attributes = flatatt({"class": passage.tone or None, "id": passage.id or None})
        with context.push(passage.values):
            if text := say(context, passage.names):
                parts.append(format_html("<{0}{1}>{2}</{0}>", element, attributes, text))
    return mark_safe("\n".join(parts))
