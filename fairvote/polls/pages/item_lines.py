"""Reading a pasted list: one item a line, as `name | note | link`, or just the name."""

import re

from django.utils.text import Truncator

from fairvote.polls.limits import MAX_NAME_LENGTH
from fairvote.polls.operations import ItemDraft

# A tab is what a spreadsheet pastes. A bar needs a space beside it, so that "AC|DC" stays whole.
SEPARATOR = re.compile(r"\t|(?<=\s)\||\|(?=\s|$|https?://)")
LINK = re.compile(r"(?<!\S)(?:\((https?://\S+)\)|(https?://\S+))$", re.IGNORECASE)
LEADS_TO_A_LINK = " :,-\N{EN DASH}\N{EM DASH}"


def read_items(text: str) -> list[ItemDraft]:
    rows = ([cell.strip() for cell in SEPARATOR.split(line)] for line in text.splitlines())
    return [_item(cells) for cells in rows if any(cells)]


def _item(cells: list[str]) -> ItemDraft:
    words, link = [], ""
    for cell in cells:
        if not link and (found := LINK.search(cell)):
            link = found[1] or found[2]
            cell = cell[: found.start()].rstrip(LEADS_TO_A_LINK)
        if cell:
            words.append(cell)
    name, *notes = words or [Truncator(link.partition("://")[2]).chars(MAX_NAME_LENGTH)]
    return ItemDraft(name, note=" · ".join(notes), link=link)
