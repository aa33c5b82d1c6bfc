"""Reading a file that was sent to the server, and making a poll of its ratings."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from allocation import InputError
from allocation.formats import Choice, ChoiceNeeded, Limits, Options, Reading, read
from allocation.formats.registry import together
from allocation.ratings import Ratings
from allocation.rules import DEFAULT_RULE
from fairvote.polls.item_draft import ItemDraft, naming_problems
from fairvote.polls.kinds import KINDS, QuotaEntry, implied_kind
from fairvote.polls.limits import MAX_NAME_LENGTH, MAX_RATING, POLL_FILE
from fairvote.polls.models import Poll
from fairvote.polls.money import in_cents, is_currency
from fairvote.polls.operations.new_poll import PollDraft, create_poll
from fairvote.polls.scales import BallotStyle, figure, style_for
from fairvote.polls.validation import check, name_problems

from .bulk_ratings import count_ratings, size_problems, store_ratings

# A poll from a file gets the lowest of these top ratings that its ratings fit under.
USUAL_TOPS = (1, 5, 10, 100)


class Unreadable(ValidationError):
    """What the library found wrong with a field, and the `choices` that would settle it."""

    def __init__(self, field: str, error: InputError) -> None:
        super().__init__({field: str(error)})
        self.choices: tuple[Choice, ...] = error.choices if isinstance(error, ChoiceNeeded) else ()
        self.overview = error.overview if isinstance(error, ChoiceNeeded) else None


@contextmanager
def blamed_on(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Unreadable(field, error) from None


def as_one_file(files: Sequence[tuple[str, bytes]]) -> tuple[bytes, str]:
    """The content and the name to give `read_upload`, for one file or for several."""
    with blamed_on("file"):
        return together(files)


def read_upload(
    content: bytes | str,
    name: str = "",
    options: Iterable[str] = (),
    limits: Limits = POLL_FILE,
    *,
    kind: str | None = None,
) -> Reading:
    """Read an uploaded file. Each of `options` is a reader's option, such as `repeats=last`.

    For a `kind` of poll whose items have costs, categories or questions, a table must give them.
    """
    chosen = Options()
    with blamed_on("options"):
        for each in options:
            option, _equals, value = each.partition("=")
            chosen = chosen.choose(option, value)
    with blamed_on("file"):
        return read(content, name, chosen, limits, facts=KINDS[kind].facts if kind else ())


@dataclass(frozen=True)
class Table:
    """A file's ratings, as a poll will hold them."""

    members: list[str]
    items: list[str]
    #: Members x items, in steps. None where unrated.
    rows: list[list[int | None]]
    unit: int
    #: The top of the scale, in steps.
    max_rating: int
    #: A sentence for each change that was needed to fit the file into a poll.
    notes: list[str]
    #: The ratings as they were read, with any costs, categories and questions.
    source: Ratings
    #: The file's own budget, in cents.
    budget: int | None

    @property
    def top_rating(self) -> int | float:
        return figure(self.max_rating, self.unit)

    @property
    def rating_step(self) -> int | float:
        return figure(1, self.unit)

    @property
    def rated(self) -> int:
        return count_ratings(self.rows)

    @property
    def currency(self) -> str:
        return self.source.currency if is_currency(self.source.currency) else ""

    def drafts(self, kind: str) -> list[ItemDraft]:
        """The items, with the file's costs, categories or questions if this kind uses them."""
        return KINDS[kind].describe(list(map(ItemDraft, self.items)), self.source)


def fit_table(reading: Reading) -> Table:
    """Fit a file's ratings to a poll, or raise a `ValidationError` about the `file`."""
    ratings, own = reading.ratings, reading.settings.budget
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
    questions = ratings.questions or [""] * len(items)
    drafts = [ItemDraft(n, question=q) for n, q in zip(items, questions, strict=True)]
    check(file=[*name_problems(members), *naming_problems(drafts)])
    notes = []
    if [*members, *items] != [*ratings.members, *ratings.items]:
        notes.append(_("Names were cut to %(limit)d characters.") % {"limit": MAX_NAME_LENGTH})
    cells = values.astype(object)
    if ratings.rated is not None:
        cells[~ratings.rated] = None
    rows = cells.tolist()
    check(file=size_problems(rows))
    tops = (top * unit for top in USUAL_TOPS if highest <= top * unit <= MAX_RATING)
    budget = in_cents(own.limit) if own else None  # A fraction of a cent could buy nothing.
    return Table(members, items, rows, unit, next(tops, highest), notes, ratings, budget)


@transaction.atomic
def create_from_table(
    table: Table,
    *,
    title: str,
    kind: str | None = None,
    k: int | None = None,
    budget: int | None = None,
    currency: str = "",
    quotas: Sequence[QuotaEntry] = (),
    rule: str = DEFAULT_RULE,
    ratings_public: bool = False,
) -> Poll:
    """Create an open poll from a file. Its ballots are labelled as entered by the organizer.

    With neither `kind` nor `k`, the poll spends the given `budget`, or else the file's own.
    """
    if k is None and budget is None and (kind is None or "budget" in KINDS[kind].terms):
        budget = table.budget
    kind = kind or implied_kind(budget=budget).name
    draft = PollDraft(
        title=title,
        items=table.drafts(kind),
        kind=kind,
        k=k,
        budget=budget,
        currency=currency or (table.currency if "currency" in KINDS[kind].terms else ""),
        quotas=quotas,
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
