"""Turning what is wrong with several fields into one error, and an error into words."""

from collections.abc import Iterable
from itertools import islice

from django.core.exceptions import ValidationError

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
