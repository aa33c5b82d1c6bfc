"""Reading a pasted list: one item a line, as `name | note | link`, or just the name."""

import re
from dataclasses import replace
from itertools import pairwise
from urllib.parse import unquote

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairvote.languages.wording import grouped
from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.limits import MAX_ITEMS, MAX_LINE_LENGTH, MAX_NAME_LENGTH, list_too_long

# A tab is what a spreadsheet pastes. A bar needs a space beside it, so that "AC|DC" stays whole.
SEPARATOR = re.compile(r"\t|(?<=\s)\||\|(?=\s|$|https?://)")
# People often leave out https://. A bare "Booking.com" may be a name, so it needs www or a path.
_ADDRESS = r"(?:https?://|www\.[a-z0-9-]+\.|(?:[a-z0-9-]{1,63}\.){1,4}(?:com|org|net|be|to|io|uk|de|fr)/)\S+"
LINK = re.compile(rf"(?<!\S)(?:\(({_ADDRESS})\)|({_ADDRESS}))$", re.IGNORECASE)
# In an address, a single word is taken for a title only after one of these.
BEFORE_A_TITLE = {"wiki", "film", "films", "movie", "movies", "m", "tv", "book", "books", "show"}
BEFORE_A_TITLE |= {"recipe", "recipes"}
LEADS_TO_A_LINK = " :,-\N{EN DASH}\N{EM DASH}"


def split_lines(text: str) -> list[list[str]]:
    """Split a list into each line's cells. A huge list is refused first, as reading it is slow."""
    lines = list(filter(str.strip, text.splitlines()))
    if len(lines) > 2 * MAX_ITEMS:  # Each item may have a question's line above it.
        raise ValidationError(list_too_long(len(lines), MAX_ITEMS))
    if max(map(len, lines), default=0) > MAX_LINE_LENGTH:
        message = _("A line can have at most %(limit)s characters. Put each item on its own.")
        raise ValidationError(message % {"limit": grouped(MAX_LINE_LENGTH)})
    rows = ([cell.strip() for cell in SEPARATOR.split(line)] for line in lines)
    return [cells for cells in rows if any(cells)]


def read_item(cells: list[str]) -> ItemDraft:
    words, link = [], ""
    for cell in cells:
        if not link and (found := LINK.search(cell)):
            link = with_scheme(found[1] or found[2])
            cell = cell[: found.start()].rstrip(LEADS_TO_A_LINK)
        if cell:
            words.append(cell)
    name, *notes = words or [title_in(link) if link else ""]
    return ItemDraft(name, note=" · ".join(notes), link=link)


def with_link_apart(item: ItemDraft) -> ItemDraft:
    """Move a link out of an item's name. If that leaves no name, take one from the address."""
    link = with_scheme(item.link) if LINK.fullmatch(item.link) else item.link
    if not LINK.search(item.name) and (item.name or not link):
        return replace(item, link=link)
    found = read_item([item.name or link])
    return replace(item, name=found.name, link=link or found.link)


def with_scheme(link: str) -> str:
    return link if re.match("https?://", link, re.IGNORECASE) else f"https://{link}"


def title_in(link: str) -> str:
    """The title that an address spells out. Nothing is fetched: without one, the user is asked."""
    path = re.split("[?#]", link.partition("://")[2])[0]
    parts = [unquote(part) for part in path.split("/")[1:] if part]
    for before, part in reversed(list(pairwise(["", *parts]))):
        slug = re.sub(r"^[0-9]{3,}[.-]|[-_][0-9]{5,}$|\.(html?|php|aspx?)$", "", part)
        words = re.split(r"[_+\s]+" if "_" in slug else r"[-+\s]+", slug.strip("_-+ "))
        plain = [word for word in words if re.fullmatch(r"\W*[^\W\d]+(\W[^\W\d]+)*\W*", word)]
        is_code = "=" in slug or any(re.search(r"[a-z][0-9]|[0-9][a-z]", w, re.I) for w in words)
        if not is_code and len(plain) >= (1 if before.lower() in BEFORE_A_TITLE else 2):
            title = " ".join(words)
            return Truncator(title[0].upper() + title[1:]).chars(MAX_NAME_LENGTH)
    message = _("What is “%(link)s” called? Type its name in front of the link.")
    raise ValidationError(message % {"link": Truncator(link.partition("://")[2]).chars(60)})
