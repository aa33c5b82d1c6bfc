"""Ratings as CSV and .xlsx, which open in a spreadsheet and read back in exactly.

Everything that is passed in is written, so a caller leaves out what its reader may not see.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from allocation.errors import InputError
from allocation.formats.common.names import CORNER, OWN_CATEGORIES, OWN_COSTS, quote
from allocation.formats.tables.formula_escaping import guard
from allocation.input_checks import check_types
from allocation.messages import ENGLISH, Wording, joined, message, parts_of
from allocation.ratings import Ratings
from allocation.report_types import Report
from allocation.rules import RULES

Cell = str | Decimal | float | bool | None

LONGEST_CELL = 32_767
COLUMN_WIDTHS = (10, 40)
SHARES = {
    "name": message("Member"),
    "utility": message("Gets"),
    "personal_best": message("Personal best"),
    "rrs": message("Taking turns (RRS)"),
    "meets_rrs": message("RRS met"),
    "prop": message("Equal slice (Prop)"),
    "meets_prop": message("Prop met"),
    "meets_prop1": message("Prop1 met"),
    "meets_ef1": message("Envy-free up to one item"),
}

# Characters that XML cannot hold or would change, and an underscore that looks like an escape.
_UNSAFE_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def write_csv(ratings: Ratings, separator: Literal["comma", "semicolon"] = "comma") -> bytes:
    """The `ratings` as the bytes of a CSV file, in UTF-8 with a byte-order mark.

    With semicolons as the `separator`, numbers get decimal commas, as Excel then expects.
    """
    check_types(ratings=(ratings, Ratings))
    if separator not in ("comma", "semicolon"):
        raise InputError("separator must be comma or semicolon.")
    delimiter, mark = (",", ".") if separator == "comma" else (";", ",")

    def written(cell: Cell) -> str:
        if isinstance(cell, str):
            return guard(cell)
        return "" if cell is None else f"{cell:f}".replace(".", mark)

    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(map(written, row) for row in _table(ratings))
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(ratings: Ratings, report: Report | None = None, wording: Wording = ENGLISH) -> bytes:
    """The `ratings` as the bytes of a workbook. A `report` adds sheets of picks and of shares.

    The `wording` gives the language of the sheets' titles and of those two sheets' headings.
    """
    check_types(ratings=(ratings, Ratings), report=(report, dict | None))
    # This import is put off, since it takes longer than reading and solving most files.
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    _add_sheet(book, message("Ratings"), list(_table(ratings)), wording)
    if report:
        _add_sheet(book, message("Picks"), list(_picks(report, ratings)), wording)
        members: Sequence[Mapping[str, Any]] = report["members"]
        fields = [field for field in SHARES if members[0].get(field) is not None]
        shares = ([member[field] for field in fields] for member in members)
        _add_sheet(book, message("Shares"), [[SHARES[field] for field in fields], *shares], wording)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _table(ratings: Ratings) -> Iterator[list[Cell]]:
    items = ratings.items
    if ratings.questions:
        items = [f"{q} [{answer}]" for q, answer in zip(ratings.questions, items, strict=True)]
    categories = ["; ".join(names) for names in ratings.categories or ()]
    for name in (*ratings.members, *items, *categories):
        if len(_escaped(name)) > LONGEST_CELL or re.search("[\ud800-\udfff]", name):
            raise InputError(
                message(
                    "The name %(text)s cannot be put in a spreadsheet's cell.", text=quote(name)
                )
            )
    if taken := {OWN_COSTS, OWN_CATEGORIES}.intersection(ratings.members):
        raise InputError(
            message("No member in a spreadsheet can be called %(text)s.", text=quote(min(taken)))
        )
    values = np.asarray(ratings.values)
    steps = values if ratings.rated is None else np.where(ratings.rated, values, -1)
    figures = {n: Decimal(n) / ratings.unit if n >= 0 else None for n in np.unique(steps).tolist()}
    yield [CORNER, *items]
    if ratings.costs:
        yield [OWN_COSTS, *ratings.costs]
    if any(categories):
        yield [OWN_CATEGORIES, *(cell or None for cell in categories)]
    for member, row in zip(ratings.members, steps, strict=True):
        yield [member, *map(figures.__getitem__, row.tolist())]


def _picks(report: Report, ratings: Ratings) -> Iterator[Sequence[Cell]]:
    if "questions" in report:
        yield (
            [message("Item"), message("Owner")]
            if report["kind"] == "private"
            else [message("Question"), message("Answer")]
        )
        yield from map(list, zip(report["questions"], report["selected"], strict=True))
    elif money := report.get("budget"):
        costs = dict(zip(ratings.items, ratings.costs or (), strict=False))
        yield [
            message("Picks"),
            message("Cost (%(currency)s)", currency=money["currency"])
            if money["currency"]
            else message("Cost"),
        ]
        yield from ([name, costs.get(name)] for name in report["selected"])
        yield []
        yield [message("Budget"), money["limit"]]
        yield [message("Spent"), money["spent"]]
        yield [message("Left"), money["left"]]
    else:
        yield [message("Picks, in their fair order")]
        yield from ([name] for name in report["order"] or ())
    if "quotas" in report:
        yield []
        yield [message("Category"), message("At least"), message("At most"), message("Picked")]
        for quota in report["quotas"]:
            yield [quota["category"], quota["at_least"], quota["at_most"], quota["picked"]]
    yield []
    yield [message("Rule"), joined(message(RULES[report["rule"]].title), f" ({report['rule']})")]
    yield [message("Proved optimal"), report["optimal"]]


def _add_sheet(book: Any, title: str, rows: Sequence[Sequence[Cell]], wording: Wording) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text(value: str, *, bold: bool) -> Any:
        cell = WriteOnlyCell(sheet, _escaped(wording.spell(parts_of(value))))
        # The type keeps "=1+1" from being a formula, and the format does once the cell is edited.
        cell.data_type, cell.number_format = "s", "@"
        if bold:
            cell.font = Font(name="Calibri", size=11, bold=True)
        return cell

    sheet = book.create_sheet(wording.spell(parts_of(title)))
    sheet.freeze_panes = "B2"
    sheet.column_dimensions["A"].width = _width(row[0] for row in rows if row)
    for column, heading in enumerate(rows[0][1:], 2):
        sheet.column_dimensions[get_column_letter(column)].width = _width([heading])
    for number, row in enumerate(rows):
        sheet.append([text(c, bold=not number) if isinstance(c, str) else c for c in row])


def _escaped(text: str) -> str:
    return _UNSAFE_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _width(cells: Iterable[Cell]) -> int:
    least, most = COLUMN_WIDTHS
    return min(max(least, *(len(str(cell)) + 2 for cell in cells)), most)
