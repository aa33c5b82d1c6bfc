"""Checks on what users type: usable names, and one error for the problems of several fields."""

import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import islice

from django.core.exceptions import ValidationError
from django.utils.text import Truncator

from allocation.formats.common.names import first_spellings as first_spellings
from allocation.formats.common.names import name_key as name_key
from allocation.formats.common.names import original_key as original_key
from fairvote.languages.wording import storable_gettext as _

from .limits import MAX_NAME_LENGTH


def has_control_characters(text: str) -> bool:
    """Line breaks count, and so do lone surrogates, which no database can store. Tabs do not."""
    return any(unicodedata.category(char) in ("Cc", "Cs") for char in text.replace("\t", " "))


def stored_key(name: str) -> str:
    """Like `name_key`, but it keeps apart any two names that some release has let in together."""
    return (original := original_key(name)) and f"{original}\n{name_key(name)}"


def new_name_problems(names: Sequence[str]) -> Iterator[str]:
    return name_problems(names, name_key)


def name_problems(names: Sequence[str], key_of: Callable[[str], str] = stored_key) -> Iterator[str]:
    """What no stored name may have. Check a name that is being given with `new_name_problems`."""
    seen = set()
    for name in names:
        key = key_of(name)
        if not key:
            yield _("This cannot be blank.")
        elif has_control_characters(name):
            yield _("%(name)s holds a line break or control character.") % {"name": ascii(name)}
        elif len(name) > MAX_NAME_LENGTH:
            yield _("“%(name)s” is longer than %(limit)d characters.") % {
                "name": Truncator(name).chars(40),
                "limit": MAX_NAME_LENGTH,
            }
        elif key in seen:
            yield _("“%(name)s” is listed twice.") % {"name": name}
        seen.add(key)


PROBLEMS_SHOWN_PER_FIELD = 5


def check(**found: Iterable[str]) -> None:
    """Raise a `ValidationError` if any field has a problem."""
    problems = {
        field: messages
        for field, each in found.items()
        if (messages := list(islice(each, PROBLEMS_SHOWN_PER_FIELD)))
    }
    if problems:
        raise ValidationError(problems)


def sentences(error: Exception) -> list[str]:
    """What a `ValidationError` or a `Refused` has to tell the user."""
    return error.messages if isinstance(error, ValidationError) else [str(error)]


def choice_problems(choice: str, choices: Collection[str]) -> Iterator[str]:
    if choice not in choices:
        yield _("Choose one of: %(choices)s.") % {"choices": ", ".join(choices)}
