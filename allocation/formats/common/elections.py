"""What the readers of Pabulib and PrefLib share."""

import re

from allocation.errors import InputError
from allocation.formats.common.names import quote
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.types import Context


def whole(text: str, field: str) -> int:
    if not re.fullmatch(r"[0-9]{1,15}(\.0*)?", text):
        raise InputError(f"{field} must be a whole number, not {quote(text)}.")
    return int(text.partition(".")[0])


def check_count(fields: dict[str, str], field: str, found: int, context: Context) -> None:
    """A file that holds less than it states was most likely cut short."""
    if not fields.get(field) or (stated := whole(fields[field], field)) == found:
        return
    fact = f"{field} is {stated:,}, but the file holds {found:,}."
    if not context.options.miscount:
        accept = Choice("miscount", "accept", "Read what is there")
        raise ChoiceNeeded(f"{fact} It may have been cut short or edited.", accept)
    context.note(fact)
