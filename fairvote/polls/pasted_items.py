"""Reading a pasted list: one item a line, as `name | note | link`, or just the name."""

import re

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.limits import MAX_ITEMS, MAX_LINE_LENGTH, MAX_NAME_LENGTH, list_too_long

# A tab is what a spreadsheet pastes. A bar needs a space beside it, so that "AC|DC" stays whole.
SEPARATOR = re.compile(r"\t|(?<=\s)\||\|(?=\s|$|https?://)")
LINK = re.compile(r"(?<!\S)(?:\((https?://\S+)\)|(https?://\S+))$", re.IGNORECASE)
LEADS_TO_A_LINK = " :,-\N{EN DASH}\N{EM DASH}"


def split_lines(text: str) -> list[list[str]]:
    """Split a list into each line's cells. A huge list is refused first, as reading it is slow."""
    lines = list(filter(str.strip, text.splitlines()))
    if len(lines) > 2 * MAX_ITEMS:  # Each item may have a question's line above it.
        raise ValidationError(list_too_long(len(lines), MAX_ITEMS))
    if max(map(len, lines), default=0) > MAX_LINE_LENGTH:
        message = _("A line can have at most %(limit)s characters. Put each item on its own.")
        raise ValidationError(message % {"limit": f"{MAX_LINE_LENGTH:,}"})
    rows = ([cell.strip() for cell in SEPARATOR.split(line)] for line in lines)
    return [cells for cells in rows if any(cells)]


def read_item(cells: list[str]) -> ItemDraft:
    words, link = [], ""
    for cell in cells:
        if not link and (found := LINK.search(cell)):
            link = found[1] or found[2]
            cell = cell[: found.start()].rstrip(LEADS_TO_A_LINK)
        if cell:
            words.append(cell)
    name, *notes = words or [Truncator(link.partition("://")[2]).chars(MAX_NAME_LENGTH)]
    return ItemDraft(name, note=" · ".join(notes), link=link)
