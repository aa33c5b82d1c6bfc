"""An item before it is stored, and what makes its note and link usable."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairvote.polls.limits import MAX_LINK_LENGTH, MAX_NOTE_LENGTH

from .names import has_control_characters


@dataclass(frozen=True)
class ItemDraft:
    name: str
    note: str = ""
    link: str = ""


def detail_problems(item: ItemDraft) -> Iterator[str]:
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
