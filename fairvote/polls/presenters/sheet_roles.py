"""An uploaded table as the file has it, with each column's and row's role and the other roles."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from allocation.formats.common.options import Overview


@dataclass(frozen=True)
class Line:
    #: A column's letter, or a row's number.
    place: str
    role: str
    is_left_out: bool
    #: Each other role that it can have: the option that gives it, and that button's label.
    changes: list[tuple[str, str]]


@dataclass(frozen=True)
class SheetRoles:
    columns: list[Line]
    #: Each row, with its cells and whether each was left out.
    rows: list[tuple[Line, list[tuple[str, bool]]]]
    is_cut: bool


def sheet_roles(overview: Overview | None) -> SheetRoles | None:
    if overview is None:
        return None
    shared = {"ratings": ("keep", _("Ratings")), "left out": ("ignore", _("Leave out"))}
    for_columns = {"names": ("names", _("Names")), "lists": ("lists", _("Chosen items")), **shared}
    for_rows = {"headings": ("header_row", _("Headings")), **shared}
    columns = [_line(letter, role, for_columns) for letter, role in overview.columns.items()]
    rows = []
    for number, role in overview.rows.items():
        row = _line(str(number), role, for_rows)
        left_out = (row.is_left_out or column.is_left_out for column in columns)
        rows.append((row, list(zip(overview.cells[number], left_out, strict=True))))
    return SheetRoles(columns, rows, overview.is_cut)


def _line(place: str, role: str, options: dict[str, tuple[str, str]]) -> Line:
    left_out = pgettext("a row or column that is not read", "Left out")
    others = {"left out": left_out, "items": _("Items"), "details": _("Details"), "": "?"}
    changes = [(f"{name}={place}", label) for its, (name, label) in options.items() if its != role]
    # The reader would find the names or the headings again, unless it is told that there are none.
    instead = {"names": "names=none", "headings": "header_row=0"}.get(role)
    changes = [(instead if instead and o.startswith("keep=") else o, label) for o, label in changes]
    return Line(place, others.get(role) or options[role][1], role == "left out", changes)
