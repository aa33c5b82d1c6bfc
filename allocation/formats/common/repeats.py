"""A name that comes twice: someone who answered again, or two people who share it."""

from collections.abc import Sequence

from allocation.formats.common.names import key, listing, numbered, quote
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.types import Context

FIRST = Choice("repeats", "first", "Keep the first in the file")
LAST = Choice("repeats", "last", "Keep the last in the file")
ALL = Choice("repeats", "all", "They are different: keep them all")


def without_repeats(
    names: Sequence[str], places: Sequence[object], unit: str, context: Context
) -> dict[int, str]:
    """The positions to keep, in order, with their names. `unit` is "rows" or "columns"."""
    positions: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        positions.setdefault(key(name), []).append(position)
    repeated = [
        f"{quote(names[same[0]])} ({unit} {listing(places[each] for each in same)})"
        for same in positions.values()
        if len(same) > 1
    ]
    if not repeated:
        return dict(enumerate(names))
    fact = f"Listed more than once: {listing(repeated)}."
    choice = context.options.repeats
    if choice is None:
        raise ChoiceNeeded(f"{fact} Which should count?", LAST, FIRST, ALL)
    if choice == "all":
        context.note(f"{fact} All were kept, and numbered.")
        return dict(enumerate(numbered(names)))
    context.note(f"{fact} The {choice} was kept.")
    kept = sorted(same[0 if choice == "first" else -1] for same in positions.values())
    return {position: names[position] for position in kept}
