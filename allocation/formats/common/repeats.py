"""A name that comes twice: someone who answered again, or two people who share it."""

from collections.abc import Sequence

from allocation.formats.common.names import key, listing, numbered, quote
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.types import Context
from allocation.messages import gettext_noop, joined, message

FIRST = Choice("repeats", "first", message("Keep the first in the file"))
LAST = Choice("repeats", "last", message("Keep the last in the file"))
ALL = Choice("repeats", "all", message("They are different: keep them all"))
WHICH = message("Which should count?")
KEPT = {
    "first": message("The first was kept."),
    "last": message("The last was kept."),
    "all": message("All were kept, and numbered."),
}
_REPEATED = {
    "rows": gettext_noop("%(name)s (rows %(places)s)"),
    "columns": gettext_noop("%(name)s (columns %(places)s)"),
}


def without_repeats(
    names: Sequence[str], places: Sequence[object], unit: str, context: Context
) -> dict[int, str]:
    """The positions to keep, in order, with their names. `unit` is "rows" or "columns"."""
    positions: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        positions.setdefault(key(name), []).append(position)
    repeated = [
        message(
            _REPEATED[unit],
            name=quote(names[same[0]]),
            places=listing(places[each] for each in same),
        )
        for same in positions.values()
        if len(same) > 1
    ]
    if not repeated:
        return dict(enumerate(names))
    fact = message("Listed more than once: %(list)s.", list=listing(repeated))
    choice = context.options.repeats
    if choice is None:
        raise ChoiceNeeded(joined(fact, " ", WHICH), LAST, FIRST, ALL)
    context.note(joined(fact, " ", KEPT[choice]))
    if choice == "all":
        return dict(enumerate(numbered(names)))
    kept = sorted(same[0 if choice == "first" else -1] for same in positions.values())
    return {position: names[position] for position in kept}
