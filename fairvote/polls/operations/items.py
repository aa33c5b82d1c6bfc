"""An item before it is stored, and what makes its details usable."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairvote.polls.kinds import ITEM_FIELD, Kind, QuotaEntry, answer_label
from fairvote.polls.limits import MAX_CATEGORIES, MAX_CENTS, MAX_LINK_LENGTH, MAX_NOTE_LENGTH
from fairvote.polls.models import Good
from fairvote.polls.money import spell_amount
from fairvote.polls.validation import (
    first_spellings,
    has_control_characters,
    name_key,
    name_problems,
)


@dataclass(frozen=True)
class ItemDraft:
    name: str
    note: str = ""
    link: str = ""
    #: In cents.
    cost: int | None = field(default=None, kw_only=True)
    categories: Sequence[str] = field(default_factory=list, kw_only=True)
    question: str = field(default="", kw_only=True)

    def __str__(self) -> str:
        return answer_label(self.question, self.name)


#: What a draft and a stored good have in common.
DETAILS = tuple(each.name for each in fields(ItemDraft))


def details(item: ItemDraft | Good) -> dict[str, Any]:
    return {name: getattr(item, name) for name in DETAILS}


def naming_problems(items: Sequence[ItemDraft]) -> Iterator[str]:
    """Answers to different questions may have the same name."""
    found = False
    for item in items:
        for problem in name_problems([item.name]):
            found = True
            yield problem
    seen = set()
    for item in () if found else items:
        if (key := name_key(str(item))) in seen:
            yield _("“%(name)s” is listed twice.") % {"name": item}
        seen.add(key)


def unify_spellings(goods: Sequence[Good], quotas: Sequence[QuotaEntry]) -> list[QuotaEntry]:
    """Questions or categories that differ only in case or spacing take the first spelling.

    The goods are changed in place, and the quotas are given back.
    """
    unified = first_spellings()
    for good in goods:
        good.question = unified(good.question)
        good.categories = [unified(category) for category in good.categories]
    return [{**quota, "category": unified(quota["category"])} for quota in quotas]


def detail_problems(item: ItemDraft, kind: str) -> Iterator[str]:
    name = Truncator(item.name).chars(40)
    yield from _kind_problems(item, kind, name)
    if has_control_characters(item.note):
        yield _("The note on “%(name)s” holds a line break or control character.") % {"name": name}
    elif len(item.note) > MAX_NOTE_LENGTH:
        message = _("The note on “%(name)s” is longer than %(limit)d characters.")
        yield message % {"name": name, "limit": MAX_NOTE_LENGTH}
    if len(item.link) > MAX_LINK_LENGTH:
        message = _("The link of “%(name)s” is longer than %(limit)d characters.")
        yield message % {"name": name, "limit": MAX_LINK_LENGTH}
    elif item.link and not _is_web_address(item.link):
        message = _("The link of “%(name)s” must be a web address like https://example.org/page.")
        yield message % {"name": name}


def _kind_problems(item: ItemDraft, kind: str, name: str) -> Iterator[str]:
    for part, is_given, message in (
        ("cost", item.cost is not None, _("“%(name)s” has a cost, but the poll has no budget.")),
        ("categories", item.categories, _("“%(name)s” has categories, but this poll has none.")),
        ("question", item.question, _("“%(name)s” has a question, but this poll has none.")),
    ):
        if is_given and ITEM_FIELD.get(kind) != part:
            yield message % {"name": name}
    if kind == Kind.BUDGET and (item.cost is None or not 0 <= item.cost <= MAX_CENTS):
        message = _("“%(name)s” needs a cost, from 0 to %(most)s.")
        yield message % {"name": name, "most": spell_amount(MAX_CENTS)}
    elif kind == Kind.QUOTAS:
        if len(item.categories) > MAX_CATEGORIES:
            message = _("“%(name)s” has more than %(limit)d categories.")
            yield message % {"name": name, "limit": MAX_CATEGORIES}
        if any("," in category for category in item.categories):
            yield _("A category of “%(name)s” holds a comma.") % {"name": name}
        yield from name_problems(item.categories)
    elif kind == Kind.DECISIONS and not item.question:
        yield _("“%(name)s” needs a question to answer.") % {"name": name}
    elif kind == Kind.DECISIONS:
        yield from name_problems([item.question])


def _is_web_address(link: str) -> bool:
    try:
        URLValidator(schemes=["http", "https"])(link)
    except ValidationError:
        return False
    return not has_control_characters(link)
