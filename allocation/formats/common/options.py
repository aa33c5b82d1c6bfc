"""What a caller says about reading a file: the user's options, and limits on its size."""

import codecs
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self, get_args

from allocation.errors import InputError, WrongType
from allocation.formats.common.names import quote
from allocation.formats.common.numbers import DecimalMark, fine_value
from allocation.input_checks import MAX_CELLS, MAX_GOODS, MAX_MEMBERS, check_types
from allocation.messages import gettext_noop, message, number

Separator = Literal["tab", "semicolon", "comma", "bar"]
Layout = Literal["members-in-rows", "items-in-rows", "one-rating-a-row"]
Scale = Literal["ratings", "ranks"]
Repeats = Literal["first", "last", "all"]

NONE = "none"
_COLUMN = "[A-Za-z]{1,4}"
_PLACES = ("ignore", "keep", "lists")
_ROW = "[1-9][0-9]{0,8}"
# Python has codecs for these, but no file is saved in them.
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "utf-7"}


class Option(NamedTuple):
    help: str
    #: The word that stands for the value in a usage line.
    placeholder: str = ""
    #: The allowed values, if they are the same for all files.
    values: tuple[str, ...] = ()


OPTIONS = {
    "encoding": Option("the text's encoding, such as cp1250", "NAME"),
    "separator": Option("what stands between cells", values=get_args(Separator)),
    "sheet": Option("the sheet of a workbook", "NAME"),
    "header_row": Option("the number of the row of headings, or 0 if there is none", "N"),
    "layout": Option("what a row holds", values=get_args(Layout)),
    "names": Option(f"the letter of the column that names the rows, or {NONE}", "COLUMN"),
    "ignore": Option("columns and rows to leave out, such as C,F,12", "PLACES"),
    "keep": Option("columns and rows to read although they look like extras", "PLACES"),
    "scale": Option("whether higher is better, or 1 is best", values=get_args(Scale)),
    "lists": Option("the columns whose cells name the chosen items, such as C,D", "COLUMNS"),
    "whole": Option("a name in such a cell that is one item, commas and all", "NAME"),
    "mark": Option("the rating that a word stands for; WORD= means unrated", "WORD=N"),
    "decimal": Option("the decimal mark, which settles 1,000", values=get_args(DecimalMark)),
    "repeats": Option("which to keep where a name is repeated", values=get_args(Repeats)),
    "miscount": Option("read an election whose stated counts are wrong", values=("accept",)),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read a file. `OPTIONS` describes the fields; the reader works out any left unset."""

    encoding: str | None = None
    separator: Separator | None = None
    sheet: str | None = None
    header_row: int | None = None
    layout: Layout | None = None
    names: str | None = None
    #: Column letters and row numbers, as a spreadsheet shows them.
    ignore: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    scale: Scale | None = None
    lists: tuple[str, ...] = ()
    whole: tuple[str, ...] = ()
    #: The ratings that words stand for, each written as "word=rating".
    mark: tuple[str, ...] = ()
    decimal: DecimalMark | None = None
    repeats: Repeats | None = None
    miscount: Literal["accept"] | None = None

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            if option.values and getattr(self, name) not in (None, *option.values):
                raise InputError(
                    message(
                        "%(option)s must be one of %(values)s.",
                        option=name,
                        values=", ".join(option.values),
                    )
                )
        check_types(encoding=(self.encoding, str | None), names=(self.names, str | None))
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.names is not None and not re.fullmatch(_COLUMN, self.names):
            raise InputError(
                message(
                    "names takes a column's letter or none, not %(text)s.", text=quote(self.names)
                )
            )
        for name in "ignore", "keep", "lists", "whole", "mark":
            if isinstance(text := getattr(self, name), str):  # "23" would pass as rows 2 and 3.
                raise InputError(f"{name} takes a tuple of texts, not the text {quote(text)}.")
            if not isinstance(text, Collection) or not all(isinstance(each, str) for each in text):
                raise WrongType(f"{name} takes a tuple of texts.")
        for place in (*self.ignore, *self.keep):
            if not re.fullmatch(f"{_COLUMN}|{_ROW}", place):
                raise InputError(
                    message(
                        "ignore and keep take column letters and row numbers, not %(text)s.",
                        text=quote(place),
                    )
                )
        if wrong := [place for place in self.lists if not re.fullmatch(_COLUMN, place)]:
            raise InputError(
                message("lists takes column letters, not %(text)s.", text=quote(wrong[0]))
            )
        for mark in self.mark:
            _check_mark(mark)

    def choose(self, option: str, value: str) -> Self:
        """These options with one more, given as text. Options that are tuples add up.

        A column or a row has one role, so giving it a new one takes its old one away.
        """
        typed: Any = value
        if option not in OPTIONS:
            raise InputError(
                message(
                    "There is no option %(text)s: only %(options)s.",
                    text=quote(option),
                    options=", ".join(OPTIONS),
                )
            )
        places = [place.strip() for place in value.split(",")]
        rest = self._without(places) if option in (*_PLACES, "names", "header_row") else self
        if option in _PLACES:
            typed = (*getattr(rest, option), *places)
        elif option in ("mark", "whole"):
            typed = (*getattr(self, option), value)
        elif option == "header_row":
            if not re.fullmatch(f"0|{_ROW}", value):
                raise InputError(
                    message(
                        "header_row must be a row's number or 0, not %(text)s.", text=quote(value)
                    )
                )
            typed = int(value)
        return replace(rest, **{option: typed})

    def _without(self, places: list[str]) -> Self:
        gone = set(map(str.upper, places))
        changes: dict[str, Any] = {
            name: tuple(place for place in getattr(self, name) if place.upper() not in gone)
            for name in _PLACES
        }
        changes |= {
            n: None for n in ("names", "header_row") if str(getattr(self, n)).upper() in gone
        }
        return replace(self, **changes)

    def given(self) -> dict[str, Any]:
        """The options that are set."""
        return {name: value for name, value in vars(self).items() if value not in (None, ())}


class Choice(NamedTuple):
    """An answer to a reader's question: read again with `options.choose(option, value)`."""

    option: str
    value: str
    label: str


DECIMAL_CHOICES = (
    Choice("decimal", "point", message("1,000 is a thousand and 1.000 is one")),
    Choice("decimal", "comma", message("1.000 is a thousand and 1,000 is one")),
)


class Overview(NamedTuple):
    """A part of a table as the file has it, with the role that each column and row was given."""

    #: By letter: "names", "ratings", "items", "lists", "details", "left out", or "" if undecided.
    columns: dict[str, str]
    #: By number: "headings", "ratings", "details", "left out", or "" if undecided.
    rows: dict[int, str]
    #: By row number, one for each of `columns`.
    cells: dict[int, list[str]]
    #: Whether the table has further columns or rows.
    is_cut: bool


class ChoiceNeeded(InputError):
    """The file can be read in several ways, or only once a part of it is set aside."""

    def __init__(self, question: str, *choices: Choice) -> None:
        super().__init__(question)
        self.choices = choices
        #: For a table, its cells and the roles that had been found when the question arose.
        self.overview: Overview | None = None

    @property
    def option(self) -> str:
        """The option that most likely settles it."""
        return self.choices[0].option


def _check_encoding(name: str) -> None:
    try:
        "".encode(name)
        is_known = codecs.lookup(name).name not in _NOT_FOR_FILES
    except (LookupError, ValueError):
        is_known = False
    if not is_known:
        raise InputError(
            message(
                "There is no encoding %(text)s. Try one such as utf-8 or cp1252.", text=quote(name)
            )
        )


def _check_mark(mark: str) -> None:
    word, _, rating = mark.rpartition("=")
    if not word.strip():
        raise InputError(
            message(
                "mark takes a word and its rating, as in maybe=1, not %(text)s.", text=quote(mark)
            )
        )
    try:
        fine_value(rating.strip() or "0")
    except InputError as fault:
        raise InputError(
            message("In the mark %(text)s, the rating %(fault)s.", text=quote(mark), fault=fault)
        ) from None


@dataclass(frozen=True, kw_only=True)
class Limits:
    """How large a file may be: by default, what the solver takes. Servers pass lower limits."""

    file_bytes: int = 150 * 10**6
    unpacked_bytes: int = 100 * 10**6
    rows: int = 2_500_000
    members: int = MAX_MEMBERS
    items: int = MAX_GOODS
    cells: int = MAX_CELLS

    def check_table(self, members: int, items: int) -> None:
        check(members, self.members, "members")
        check(items, self.items, "items")
        check(members * items, self.cells, "ratings")

    def check_sheet(self, rows: int, cells: int) -> None:
        """Check a sheet whose ratings are not yet found, with room for names and extra columns."""
        check(rows, self.rows, "rows")
        check(cells, self.most_in_sheet, "cells")

    @property
    def most_in_sheet(self) -> int:
        return self.cells + 4 * self.rows


#: What a file can have too many of.
OVER_THE_LIMIT = {
    "members": gettext_noop("The file is over the limit of %(limit)s members."),
    "items": gettext_noop("The file is over the limit of %(limit)s items."),
    "ratings": gettext_noop(
        "The file is over the limit of %(limit)s ratings (members times items)."
    ),
    "rows": gettext_noop("The file is over the limit of %(limit)s rows."),
    "columns": gettext_noop("The file is over the limit of %(limit)s columns."),
    "cells": gettext_noop("The file is over the limit of %(limit)s cells."),
    "sheets": gettext_noop("The file is over the limit of %(limit)s sheets."),
    "files": gettext_noop("The file is over the limit of %(limit)s files."),
    "parts": gettext_noop(
        "The file is over the limit of %(limit)s parts in a workbook or an archive."
    ),
    "bytes": gettext_noop("The file is over the limit of %(limit)s bytes."),
    "unpacked": gettext_noop("The file is over the limit of %(limit)s bytes when unpacked."),
}


def check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(message(OVER_THE_LIMIT[what], limit=number(limit)))
