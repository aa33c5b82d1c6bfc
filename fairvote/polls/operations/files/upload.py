"""Reading a file that was sent to the server, and making a poll of its ratings."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import ngettext

from allocation import InputError
from allocation.formats import Choice, ChoiceNeeded, Limits, Options, Reading, read
from allocation.formats.registry import together
from allocation.messages import Message
from allocation.ratings import Ratings
from allocation.rules import DEFAULT_RULE
from fairvote.languages.wording import storable_gettext as _
from fairvote.languages.wording import translated, translated_names
from fairvote.polls.item_draft import ItemDraft, naming_problems
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.kinds import KINDS, QuotaEntry, implied_kind
from fairvote.polls.limits import MAX_FILE_MEMBERS, MAX_NAME_LENGTH, MAX_RATING, POLL_FILE
from fairvote.polls.models import Good, Member, Poll, Seat
from fairvote.polls.money import in_cents, is_currency
from fairvote.polls.operations.hidden_groups import create_in_batches, hidden_group
from fairvote.polls.operations.new_poll import PollDraft, unsaved_poll
from fairvote.polls.round_titles import group_name
from fairvote.polls.scales import BallotStyle, figure, style_for
from fairvote.polls.validation import check, name_problems

from .bulk_ratings import count_ratings, store_ratings

# A poll from a file gets the lowest of these top ratings that its ratings fit under.
USUAL_TOPS = (1, 5, 10, 100)


class Unreadable(ValidationError):
    """What the library found wrong with a field, and the `choices` that would settle it."""

    def __init__(self, field: str, error: InputError) -> None:
        super().__init__({field: _reason(error)})
        self.choices: tuple[Choice, ...] = error.choices if isinstance(error, ChoiceNeeded) else ()
        self.overview = error.overview if isinstance(error, ChoiceNeeded) else None


def _reason(error: InputError) -> str:
    """An error that only a programmer or a hand-edited export can cause is in English alone."""
    if isinstance(str(error), Message):
        return translated(error)
    return _("%(english_reason)s") % {"english_reason": error}


@contextmanager
def blamed_on(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Unreadable(field, error) from None


def as_one_file(files: Sequence[tuple[str, bytes]]) -> tuple[bytes, str]:
    """The content and the name to give `read_upload`, for one file or for several."""
    with blamed_on("file"):
        content, name = together(files)
    several = ngettext("%(count)d file", "%(count)d files", len(files)) % {"count": len(files)}
    return content, several if len(files) > 1 else name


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
    named = translated_names(ratings.members), translated_names(ratings.items)
    members, items = map(_shortened, named)
    questions = ratings.questions or [""] * len(items)
    drafts = [ItemDraft(n, question=q) for n, q in zip(items, questions, strict=True)]
    check(file=[*name_problems(members), *naming_problems(drafts)])
    notes = []
    if (members, items) != named:
        notes.append(_("Names were cut to %(limit)d characters.") % {"limit": MAX_NAME_LENGTH})
    cells = values.astype(object)
    if ratings.rated is not None:
        cells[~ratings.rated] = None
    rows = cells.tolist()
    tops = (top * unit for top in USUAL_TOPS if highest <= top * unit <= MAX_RATING)
    budget = in_cents(own.limit) if own else None  # A fraction of a cent could buy nothing.
    return Table(members, items, rows, unit, next(tops, highest), notes, ratings, budget)


def poll_for_table(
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
) -> tuple[Poll, list[Good]]:
    """Check what is wanted of a file, and build its poll and goods without storing them.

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
    poll, goods = unsaved_poll(draft, MAX_FILE_MEMBERS)
    poll.unit = table.unit
    return poll, goods


def stage_table(table: Table, poll: Poll, goods: list[Good], effort: Effort) -> Poll:
    """Store the poll in a hidden group. Its ballots are labelled as entered by the organizer."""
    count = effort.counter("storing", table.rated)
    with hidden_group(name=group_name(poll.title)) as group:
        poll.group = group
        poll.save()
        create_in_batches(goods)
        members = create_in_batches([Member(group=group, name=name) for name in table.members])
        answers = (row.count(None) < len(row) for row in table.rows)
        create_in_batches(
            [
                Seat(poll=poll, member=member, finished=answered, entered_by_organizer=answered)
                for member, answered in zip(members, answers, strict=True)
            ]
        )
        rows = zip((member.pk for member in members), table.rows, strict=True)
        store_ratings(group, dict(rows), [good.pk for good in goods], count)
    return poll


def _shortened(names: Sequence[str]) -> list[str]:
    return [Truncator(n).chars(MAX_NAME_LENGTH) if len(n) > MAX_NAME_LENGTH else n for n in names]
