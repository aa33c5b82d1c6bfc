"""An item as plain data, before it is stored, and the checks that hold in every kind of poll."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.db import models
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy

from fairvote.languages.wording import storable_gettext as _

from .limits import MAX_LINK_LENGTH, MAX_NOTE_LENGTH
from .validation import has_control_characters, name_key, name_problems, stored_key


class Status(models.TextChoices):
    RUNNING = "running", gettext_lazy("In the running")
    PINNED = "pinned", gettext_lazy("Pinned")
    VETOED = "vetoed", gettext_lazy("Vetoed")
    WITHDRAWN = "withdrawn", gettext_lazy("Withdrawn")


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


@dataclass(frozen=True)
class ItemEdit(ItemDraft):
    """An item as it should be after an edit. Its status pins, vetoes, withdraws or restores it."""

    status: str = Status.RUNNING


#: The fields that a draft and a stored `Good` have in common.
DETAILS = tuple(each.name for each in fields(ItemDraft))


def answer_label(question: str, name: str) -> str:
    """An item's name with its question, if it has one: two questions may both offer "Yes"."""
    if not question:
        return name
    return f"{question} {name}" if question.endswith("?") else f"{question}: {name}"


def new_naming_problems(items: Sequence[ItemDraft]) -> Iterator[str]:
    """As `naming_problems`, for names, questions and categories that are being given."""
    yield from naming_problems(items, name_key)
    words = {word for item in items for word in (item.question, *item.categories)}
    if any(stored_key(word) and not name_key(word) for word in words):
        yield _("A question or a category cannot be blank.")


def naming_problems(
    items: Sequence[ItemDraft], key_of: Callable[[str], str] = stored_key
) -> Iterator[str]:
    """Find bad names, or else repeated ones. Answers to different questions may share a name."""
    problems = [problem for item in items for problem in name_problems([item.name], key_of)]
    yield from problems
    seen = set()
    for item in () if problems else items:
        if (key := key_of(str(item))) in seen:
            yield _("“%(name)s” is listed twice.") % {"name": item}
        seen.add(key)


def note_and_link_problems(item: ItemDraft) -> Iterator[str]:
    name = Truncator(item.name).chars(40)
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


def _is_web_address(link: str) -> bool:
    try:
        URLValidator(schemes=["http", "https"])(link)
    except ValidationError:
        return False
    return not has_control_characters(link)
