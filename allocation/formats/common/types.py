"""What comes of reading a file, whatever its format."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Literal

from allocation.formats.common.limits import Limits
from allocation.formats.common.options import Choice, Options
from allocation.instances.names import Kind
from allocation.ratings import Ratings

Format = Literal["csv", "xlsx", "pabulib", "preflib", "export"]
#: What a table may say about each item, beside its ratings.
Fact = Literal["cost", "category", "question"]


@dataclass(frozen=True)
class Note:
    """Something that was assumed or left out, for the user to check."""

    text: str
    #: Ways to have it otherwise.
    choices: tuple[Choice, ...] = ()


@dataclass(frozen=True)
class Budget:
    """Money exactly as the file has it."""

    limit: Decimal
    #: One for each item.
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
    kind: Kind = "picks"
    k: int | None = None
    rule: str | None = None
    seed: int | None = None
    include: tuple[int, ...] = ()
    exclude: tuple[int, ...] = ()
    budget: Budget | None = None
    quotas: tuple[CategoryQuota, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Reading:
    format: Format
    ratings: Ratings
    settings: Settings
    #: The options that were given, with the encoding, layout and so on that were worked out.
    options: Options
    notes: tuple[Note, ...]
    #: For an export, the whole of it, checked against the schema.
    export: dict[str, Any] | None = None


@dataclass
class Context:
    """What the steps of one reading share, and where they record what they assume."""

    options: Options
    limits: Limits
    facts: Collection[Fact] = ()
    notes: list[Note] = field(default_factory=list)

    def settle(self, **options: Any) -> None:
        self.options = replace(self.options, **options)

    def note(self, text: str, *choices: Choice) -> None:
        self.notes.append(Note(text, choices))

    def reading(self, format: Format, ratings: Ratings, settings: Settings) -> Reading:
        return Reading(
            format=format,
            ratings=ratings,
            settings=settings,
            options=self.options,
            notes=tuple(self.notes),
        )
