"""Making a poll of a table of ratings or an election."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from allocation.ratings import Ratings
from allocation.rules import DEFAULT_RULE
from fairvote.polls.limits import MAX_NAME_LENGTH, MAX_RATING
from fairvote.polls.models import Poll
from fairvote.polls.scales import BallotStyle, figure, style_for

from .creating import PollDraft, create_poll
from .names import name_problems
from .problems import check
from .storing import count_ratings, size_problems, store_ratings

USUAL_TOPS = (1, 5, 10, 100)


@dataclass(frozen=True)
class Table:
    """A file's ratings, as a poll will hold them."""

    members: list[str]
    items: list[str]
    #: Members x items, in steps. None where unrated.
    rows: list[list[int | None]]
    unit: int
    #: In steps.
    max_rating: int
    #: What had to be changed.
    notes: list[str]

    @property
    def top_rating(self) -> int | float:
        return figure(self.max_rating, self.unit)

    @property
    def rating_step(self) -> int | float:
        return figure(1, self.unit)

    @property
    def rated(self) -> int:
        return count_ratings(self.rows)


def fit_table(ratings: Ratings) -> Table:
    """Raises a `ValidationError` about the `file` if no poll can hold these ratings."""
    values, unit = np.asarray(ratings.values), ratings.unit
    highest = int(values.max(initial=0))
    if max(highest, unit) > MAX_RATING:
        message = _(
            "These ratings go up to %(top)s in steps of %(step)s, and a poll's scale has at most "
            "%(limit)d steps. Round them or scale them down, or use the solve command."
        )
        scale = {"top": figure(highest, unit), "step": figure(1, unit), "limit": MAX_RATING}
        raise ValidationError({"file": message % scale})
    members, items = _shortened(ratings.members), _shortened(ratings.items)
    check(file=[*name_problems(members), *name_problems(items)])
    notes = []
    if [*members, *items] != [*ratings.members, *ratings.items]:
        notes.append(_("Names were cut to %(limit)d characters.") % {"limit": MAX_NAME_LENGTH})
    cells = values.astype(object)
    if ratings.rated is not None:
        cells[~ratings.rated] = None
    rows = cells.tolist()
    check(file=size_problems(rows))
    tops = (top * unit for top in USUAL_TOPS if highest <= top * unit <= MAX_RATING)
    return Table(members, items, rows, unit, next(tops, highest), notes)


@transaction.atomic
def create_from_table(
    table: Table, *, title: str, k: int, rule: str = DEFAULT_RULE, ratings_public: bool = False
) -> Poll:
    """An open poll, whose ballots are labelled as entered by the organizer."""
    draft = PollDraft(
        title=title,
        items=table.items,
        k=k,
        members=table.members,
        rule=rule,
        ballot_style=BallotStyle.SLIDER if table.unit > 1 else style_for(table.max_rating),
        max_rating=table.max_rating,
        ratings_public=ratings_public,
    )
    poll = create_poll(draft)
    poll.unit = table.unit
    poll.save(update_fields=["unit"])
    goods = list(poll.goods.values_list("pk", flat=True))
    rows = dict(zip(poll.group.members.values_list("pk", flat=True), table.rows, strict=True))
    store_ratings(
        (member, good, steps)
        for member, row in rows.items()
        for good, steps in zip(goods, row, strict=True)
        if steps is not None
    )
    answered = [member for member, row in rows.items() if row.count(None) < len(row)]
    poll.seats.filter(member__in=answered).update(finished=True, entered_by_organizer=True)
    return poll


def _shortened(names: Sequence[str]) -> list[str]:
    return [Truncator(n).chars(MAX_NAME_LENGTH) if len(n) > MAX_NAME_LENGTH else n for n in names]
