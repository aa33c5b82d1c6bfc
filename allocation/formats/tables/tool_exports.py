"""The tables that other tools export. Each shape prepares the rows, and `read_table` reads them.

A shape keeps each cell in its row and column, so that messages and options name the file's own.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import takewhile

from allocation.errors import InputError
from allocation.formats.common.names import key, listing, quote
from allocation.formats.common.options import NONE, Choice, ChoiceNeeded
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import MAYBE_WORDS, Row, letters
from allocation.formats.tables.keywords import role
from allocation.formats.tables.ranks_or_ratings import RANKS, RATINGS
from allocation.messages import message, number


@dataclass(frozen=True)
class Shape:
    name: str
    #: The tool's name, as its users know it.
    label: str
    #: Whether the first rows of a table show that it has this shape.
    recognizes: Callable[[list[Row]], object]
    prepare: Callable[[list[Row], Context], list[Row]]
    #: For one person's export: the headings of the titles, and of what tells two alike apart.
    titles: tuple[str, str] | None = None


def _headings(row: Row) -> list[str]:
    return list(map(key, row.cells))


def _answers(rows: Iterable[Row], start: int = 1) -> set[str]:
    return {key(cell) for row in rows for cell in set(row.cells[start:])} - {""}


def _set_aside(columns: Iterable[int], context: Context) -> None:
    context.aside |= set(map(letters, columns))


def _members_in_rows(rows: list[Row], context: Context) -> list[Row]:
    context.assume(layout="members-in-rows")
    return rows


def _is_doodle(rows: list[Row]) -> bool:
    has_link = any(re.match(r"https?://([\w-]+\.)?doodle\.com/", row.cells[0]) for row in rows[:4])
    answers = _answers(rows[1:])
    has_title = re.fullmatch(r'\w+ ?["“„«].*["”“»]', rows[0].cells[0])
    return bool(
        has_link or "(ok)" in answers or answers == {"ok"} or (has_title and "ok" in answers)
    )


def _doodle(rows: list[Row], context: Context) -> list[Row]:
    """The answers are OK, (OK) and nothing. A row of counts ends them, and comments may follow."""
    context.words |= {"ok": "1", "(ok)": "0.5"}

    def is_answers(row: Row) -> bool:
        counts = row.trimmed()[1:]
        is_counts = counts and all(re.fullmatch(r"[0-9]+(:[0-9]+){2}", cell) for cell in counts)
        is_end = key(row.cells[0]) in ("count", "anzahl", "nombre", "comments", "kommentare")
        return not (row.cells[0] and (is_counts or is_end))

    answers = rows[:1] + list(takewhile(is_answers, rows[1:]))
    if len(answers) < len(rows):
        context.note(
            message(
                "Left out as nobody's ratings: row %(row)s and below.",
                row=rows[len(answers)].number,
            )
        )
    return _members_in_rows(answers, context) if len(rows[0].trimmed()) == 1 else answers


def _is_framadate(rows: list[Row]) -> bool:
    """Its first heading is empty, each row ends with a comma, and each answer is a word."""
    has_form = not rows[0].cells[0] and all(len(r.cells) > 2 and not r.cells[-1] for r in rows)
    return has_form and not _answers(rows[-1:]).isdisjoint(
        {"yes", "no", "oui", "non", "ja", "nein", *MAYBE_WORDS}
    )


def _is_rallly(rows: list[Row]) -> bool:
    first, *others = _headings(rows[0])
    is_new = any(heading.startswith("responded on") for heading in others[:2])
    return is_new or bool(re.fullmatch(r"[0-9]+ participants?", first))


def _nextcloud_top(rows: list[Row]) -> list[Row]:
    """The row of headings, or for a poll of dates in a workbook, the rows From and To."""
    for position, row in enumerate(rows[:3]):
        if (label := key(row.cells[0])) in ("participants", "teilnehmende"):
            return (
                [row]
                if _answers(rows[position + 1 :], 2) <= {*"✔❔❌", "yes", "maybe", "no"}
                else []
            )
        if label in ("from", "von", "de", "du") and len(pair := rows[position : position + 2]) == 2:
            return pair if key(pair[1].cells[0]) in ("to", "bis", "à", "a", "au") else []
    return []


def _nextcloud(rows: list[Row], context: Context) -> list[Row]:
    top = _nextcloud_top(rows)
    body = [row for row in rows if row.number > top[-1].number]
    if not top[0].cell(1) or any("@" in row.cell(1) for row in body):
        _set_aside([1], context)
    spans = zip(*(row.cells[1:] for row in top), strict=False)
    cells = ["Name", *(" \N{EN DASH} ".join(dict.fromkeys(filter(None, span))) for span in spans)]
    context.roles |= {row.number: "headings" for row in top}
    context.assume(header_row=top[-1].number)
    above = [row for row in rows if row.number < top[0].number]
    return _members_in_rows([*above, Row(top[-1].number, cells), *body], context)


def _section(rows: list[Row], name: str) -> list[Row]:
    """The rows after the one that holds just this name."""
    starts = (at for at, row in enumerate(rows) if [*map(key, row.trimmed())] == [name])
    return rows[next(starts, len(rows)) + 1 :]


def _loomio(rows: list[Row], context: Context) -> list[Row]:
    """Three tables follow each other: the poll, its options and the votes."""
    votes, poll = _section(rows, "votes"), _section(rows, "poll")[:2]
    if len(votes) < 2 or "voter_name" not in (headings := _headings(votes[0])):
        raise InputError(message("This export of Loomio holds no votes."))
    last = max(
        j for j, cell in enumerate(headings) if cell in ("voter_name", "reason", "reason_format")
    )
    names = headings.index("voter_name")
    _set_aside((j for j in range(last + 1) if j != names), context)
    context.assume(header_row=votes[0].number, names=letters(names), repeats="all")
    title = len(poll) == 2 and dict(zip(_headings(poll[0]), poll[1].cells, strict=False)).get(
        "title"
    )
    above = [Row(poll[1].number, [title])] if title and title.strip() and poll[1] < votes[0] else []
    return _members_in_rows(above + votes, context)


def _bettervoting(rows: list[Row], context: Context) -> list[Row]:
    """A ballot's id names its voter. Two further columns follow a race that is counted by ranks."""
    races: dict[str, list[int]] = {}
    ranked, race, headings = set(), "", list(rows[0].cells)
    _set_aside([1], context)
    for j, heading in list(enumerate(headings))[2:]:
        if heading in ("overvote_rank", "has_duplicate_rank"):
            ranked.add(race)
            _set_aside([j], context)
        elif letters(j) not in map(str.upper, context.options.ignore):
            race, _, headings[j] = heading.rpartition("!!")
            races.setdefault(race, []).append(j)
        else:
            race = heading.rpartition("!!")[0]
    if len(races) > 1:
        choices = (
            Choice(
                "ignore",
                ",".join(letters(j) for other, own in races.items() if other != race for j in own),
                message("Read only %(text)s", text=quote(race)),
            )
            for race in list(races)[:20]
        )
        raise ChoiceNeeded(
            message("The file has several races: %(list)s.", list=listing(map(quote, races))),
            *choices,
        )
    context.assume(names="A", header_row=rows[0].number)
    if ranked & races.keys():
        context.assume(scale="ranks")
    return _members_in_rows([Row(rows[0].number, headings), *rows[1:]], context)


def _is_civs(rows: list[Row]) -> bool:
    """It has only the choices' names, and below them ranks, with "No opinion" among them."""
    size, answers = len(rows[0].trimmed()), _answers(rows[1:], 0)
    ranks = {*map(str, range(1, size + 1)), "no opinion", "-"}
    is_named = all(re.search(r"[^\W\d]", cell) and not role(cell) for cell in rows[0].trimmed())
    return size > 2 and len(rows) > 2 and is_named and answers <= ranks


def _civs(rows: list[Row], context: Context) -> list[Row]:
    """Most of its polls write ranks, but proportional ones write weights, in the same shape."""
    if not context.options.names and not context.options.scale:
        question = message(
            "The rows have no names, as in a poll of CIVS. Are the numbers ranks or ratings?"
        )
        raise ChoiceNeeded(
            question, RANKS, RATINGS, Choice("names", "A", message("Column A holds names"))
        )
    context.assume(names=NONE)
    return rows


def _one_persons(
    label: str, *, first: str, sign: str, title: str, detail: str, rating: str
) -> Shape:
    """A list of what one person has read or seen, known by its `first` heading and by `sign`."""

    def prepare(rows: list[Row], context: Context) -> list[Row]:
        headings = _headings(rows[0])
        if rating not in headings:
            raise InputError(
                message(
                    "This file from %(tool)s has no ratings. Choose the one that has them.",
                    tool=label,
                )
            )
        at, score = headings.index(title), headings.index(rating)
        apart = headings.index(detail) if detail in headings else len(headings)
        _set_aside(set(range(len(headings))) - {at, score}, context)
        context.assume(
            layout="items-in-rows", names=letters(at), header_row=rows[0].number, scale="ratings"
        )
        # These sites have no rating of 0. A later row about the same title is a later viewing.
        rated = [
            row for row in rows[1:] if not re.fullmatch(r"\s*(0([.,]0+)?)?\s*", row.cell(score))
        ]
        if not rated:
            raise InputError(message("This file from %(tool)s holds no ratings.", tool=label))
        latest = {(key(row.cell(at)), key(row.cell(apart))): row for row in rated}
        if unused := len(rows) - 1 - len(latest):
            context.note(
                message(
                    "Rows left out as unrated, or as rated again later: %(number)s.",
                    number=number(unused),
                )
            )
        counts = Counter(title for title, _ in latest)
        named = []
        for (same, _), row in latest.items():
            cells = row.cells.copy()
            if counts[same] > 1:
                cells[at] = f"{row.cell(at)} ({row.cell(apart)})"
            named.append(Row(row.number, cells))
        return [rows[0], *sorted(named)]

    def recognizes(rows: list[Row]) -> bool:
        headings = _headings(rows[0])
        return headings[0] == first and {sign, title} <= set(headings)

    return Shape(label.lower(), label, recognizes, prepare, titles=(title, detail))


#: In order of detection.
SHAPES = [
    Shape(
        "loomio",
        "Loomio",
        lambda rows: _section(rows[:12], "poll_options"),
        _loomio,
    ),
    Shape(
        "bettervoting",
        "BetterVoting",
        lambda rows: rows[0].cells[:2] == ["ballot_id", "precinct"],
        _bettervoting,
    ),
    _one_persons(
        "Letterboxd",
        first="date",
        sign="letterboxd uri",
        title="name",
        detail="year",
        rating="rating",
    ),
    _one_persons(
        "Goodreads",
        first="book id",
        sign="my rating",
        title="title",
        detail="author",
        rating="my rating",
    ),
    _one_persons(
        "StoryGraph",
        first="title",
        sign="isbn/uid",
        title="title",
        detail="authors",
        rating="star rating",
    ),
    _one_persons(
        "IMDb",
        first="const",
        sign="your rating",
        title="title",
        detail="year",
        rating="your rating",
    ),
    Shape("doodle", "Doodle", _is_doodle, _doodle),
    Shape("nextcloud", "Nextcloud Polls", _nextcloud_top, _nextcloud),
    Shape("rallly", "Rallly", _is_rallly, _members_in_rows),
    Shape("framadate", "Framadate", _is_framadate, _members_in_rows),
    Shape("civs", "CIVS", _is_civs, _civs),
]
