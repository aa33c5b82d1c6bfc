"""A test that forbids a sentence cannot fail once that sentence is reworded, so it says so here."""

import re
from functools import cache

from tests.pseudo_language import messages


@cache
def known(text):
    """Returns `text`, having checked that it is part of a message, with no name or number in it.

    Use it as in `assert known("There was a tie") not in page`.
    """
    assert any(text in each for each in _english()), f"No message of the product has {text!r}."
    return text


@cache
def _english():
    forms = {form for each in messages().values() for form in (each.text, each.plural)}
    return [re.sub("<[^<>]*>", "", form).replace("%%", "%") for form in forms]
