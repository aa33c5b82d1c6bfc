"""Choosing sentences by name, from a table of names and conditions."""

from collections.abc import Mapping
from typing import NamedTuple

Names = list[str]


class Passage(NamedTuple):
    """Sentences that make a paragraph or a point. Without any, it is left out of the page."""

    names: Names
    #: Its CSS class, and its id on the page.
    tone: str = ""
    id: str = ""
    #: What its sentences need beyond the page's context.
    values: Mapping[str, object] = {}


def every(**conditions: object) -> Names:
    return [name for name, holds in conditions.items() if holds]


def first(**conditions: object) -> Names:
    return every(**conditions)[:1]
