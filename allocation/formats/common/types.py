"""What a file format is, and what comes of reading a file in any of them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, AnyStr, Generic, Literal, NamedTuple

from allocation.formats.common.numbers import whole
from allocation.formats.common.options import Choice, ChoiceNeeded, Limits, Options, Overview
from allocation.instances.public_goods import Model
from allocation.messages import Wording, joined, message, number
from allocation.ratings import Ratings
from allocation.report_types import Report
from allocation.rules import RULES
from allocation.standing import Standing

#: What a table may say about each item, beside its ratings.
Fact = Literal["cost", "category", "question"]


@dataclass(frozen=True)
class Note:
    """Something that was assumed or left out, for the user to check."""

    text: str
    #: The options that would make the reader do otherwise.
    choices: tuple[Choice, ...] = ()


@dataclass(frozen=True)
class Budget:
    """A budget and its costs, exactly as the file has them."""

    limit: Decimal
    #: The cost of each item.
    costs: tuple[Decimal, ...]
    currency: str = ""
    #: The items that the real election funded, where the file says.
    funded: tuple[int, ...] | None = None


@dataclass(frozen=True)
class CategoryQuota:
    category: str
    at_least: int = 0
    at_most: int | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What a file says beside its ratings. Items are numbered from 0."""

    title: str = ""
    kind: Model = "picks"
    k: int | None = None
    rule: str | None = None
    seed: int | None = None
    include: tuple[int, ...] = ()
    exclude: tuple[int, ...] = ()
    budget: Budget | None = None
    quotas: tuple[CategoryQuota, ...] = ()
    #: Where each member stands after the earlier rounds that an export counts.
    standing: Standing | None = None

    def with_usable_standing(self) -> "Settings":
        """Leave out the earlier rounds if the rule has been changed to one that counts none."""
        rule = RULES.get(self.rule or "")
        return self if rule and rule.remembers else replace(self, standing=None)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """All that was read from one file. `format` is the name of its format, such as "csv"."""

    format: str
    ratings: Ratings
    settings: Settings
    #: The options that were given, with the encoding, layout and so on that were worked out.
    options: Options
    notes: tuple[Note, ...]
    #: For an export, the whole of it, checked against the schema.
    export: dict[str, Any] | None = None
    #: For a group's export, the whole of it. The other fields are then about its newest poll.
    group: dict[str, Any] | None = None
    #: For a table with the shape of some tool's export, that shape's name, such as "doodle".
    shape: str = ""
    #: For a table, how each of its columns and rows was read.
    overview: Overview | None = None
    #: For one person's export: each item's title, and the year or author that tells it apart.
    versions: tuple[tuple[str, str], ...] = ()


@dataclass
class Context:
    """What the steps of one reading share, and where they record what they assume."""

    options: Options
    limits: Limits
    facts: Collection[Fact] = ()
    #: The end of the file's name, in lower case and without the dot.
    extension: str = ""
    #: The name of the file's format, once that is known.
    format: str = ""
    notes: list[Note] = field(default_factory=list)
    #: The file's name, as far as it is known, with any folders.
    name: str = ""
    #: What the shape of a table says that words are worth. The user's own marks come first.
    words: dict[str, str] = field(default_factory=dict)
    #: The columns that the shape of a table sets aside, unless the user gives them a role.
    aside: set[str] = field(default_factory=set)
    #: The role of each column by its letter, and of each row by its number, as far as is known.
    roles: dict[str | int, str] = field(default_factory=dict)

    def settle(self, **options: Any) -> None:
        self.options = replace(self.options, **options)

    def assume(self, **options: Any) -> None:
        """Settle those of these options that the user left open."""
        given = self.options.given()
        self.settle(**{name: value for name, value in options.items() if name not in given})

    def note(self, text: str, *choices: Choice) -> None:
        self.notes.append(Note(text, choices))

    def check_count(self, fields: dict[str, str], field: str, found: int) -> None:
        """Compare a count that a file states with what it holds: it may have been cut short."""
        if not fields.get(field) or (stated := whole(fields[field], field)) == found:
            return
        fact = message(
            "%(field)s is %(stated)s, but the file holds %(found)s.",
            field=field,
            stated=number(stated),
            found=number(found),
        )
        if not self.options.miscount:
            accept = Choice("miscount", "accept", message("Read what is there"))
            raise ChoiceNeeded(
                joined(fact, " ", message("It may have been cut short or edited.")), accept
            )
        self.note(fact)

    def reading(self, ratings: Ratings, settings: Settings) -> Reading:
        options, notes = self.options, tuple(self.notes)
        return Reading(
            format=self.format, ratings=ratings, settings=settings, options=options, notes=notes
        )


class Writer(NamedTuple):
    """How ratings are saved in a format, for the downloads and for `solve --save`."""

    write: Callable[[Ratings, Report | None], bytes]
    media_type: str
    #: The text of its button on the pages.
    button: str
    holds_result: bool = False
    #: For a format with words of its own: `write`, with a third argument for their language.
    worded: Callable[[Ratings, Report | None, Wording], bytes] | None = None

    def write_in(self, wording: Wording, ratings: Ratings, report: Report | None) -> bytes:
        return self.worded(ratings, report, wording) if self.worded else self.write(ratings, report)


@dataclass(frozen=True, kw_only=True)
class Format(Generic[AnyStr]):
    """One file format. registry.py lists them all."""

    name: str
    #: Names it in a help text's list of formats.
    label: str
    #: Ends the sentence "Read as ...".
    noun: str
    #: In lower case, without the dot. A file that is written gets the first.
    extensions: tuple[str, ...]
    #: The fields of `Options` that it uses. The user is told that any other has no effect.
    options: Collection[str]
    #: `bytes` for a binary format, and `str` for one that is decoded first.
    takes: type[AnyStr]
    #: Whether the start of a text, or all of a binary file, shows that it has this format.
    recognizes: Callable[[AnyStr], object]
    read: Callable[[AnyStr, Context], Reading]
    writer: Writer | None = None
