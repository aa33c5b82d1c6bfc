"""A row or a column that gives each item's cost, categories or question."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from allocation.errors import InputError
from allocation.formats.guarding import CORNER, OWN_CATEGORIES, OWN_COSTS
from allocation.formats.names import key, quote, tidy
from allocation.formats.options import Choice
from allocation.formats.reading import Context, Fact
from allocation.formats.tables.headings import role
from allocation.formats.tables.rows import SAMPLE_ROWS, Row, letters, place

OWN: dict[str, Fact] = {OWN_COSTS: "cost", OWN_CATEGORIES: "category"}
# As in "Cost", "Prices:" and "Price (EUR)".
_AFTER = r"( ?[(\[](?P<unit>[^()\[\]]{1,12})[)\]])?:?"
_LABELS: dict[Fact, re.Pattern[str]] = {
    "cost": re.compile(rf"(costs?|prices?|kosten|preis|prix|coût|precio|costo){_AFTER}", re.I),
    "category": re.compile(
        rf"(categor(y|ies)|genres?|kategorie|catégorie|categoría){_AFTER}", re.I
    ),
    "question": re.compile(rf"(questions?|issues?|frage|pregunta){_AFTER}", re.I),
}


@dataclass(frozen=True)
class Line:
    is_row: bool
    #: The row's number, or the column's index.
    number: int
    #: By column index in a row, and by row number in a column. Empty ones are missing.
    cells: Mapping[int, str]
    #: What stands in brackets after its label.
    unit: str = ""

    def __str__(self) -> str:
        return f"row {self.number}" if self.is_row else f"column {letters(self.number)}"

    def place(self, at: int) -> str:
        return place(self.number, at) if self.is_row else place(at, self.number)

    def only(self, places: Sequence[int], item: str) -> tuple[str, str]:
        """What it says of an item that stands in these places, and in which cell."""
        filled = [at for at in places if at in self.cells] or places[:1]
        first = self.cells.get(filled[0], "")
        for at in filled[1:]:
            if key(self.cells[at]) != key(first):
                raise InputError(
                    f"{self.place(at)} has {quote(self.cells[at])} for {quote(item)}, "
                    f"but row {filled[0]} has {quote(first)}."
                )
        return first, self.place(filled[0])


def take_lines(rows: list[Row], context: Context) -> tuple[list[Row], dict[Fact, Line]]:
    """The rows without the facts, which would otherwise be taken for ratings or for headings."""
    lines: dict[Fact, Line] = {}
    if rows and rows[0].cells[0] == CORNER:
        own = [row for row in rows[1 : 1 + len(OWN)] if row.cells[0] in OWN]
        lines = {OWN[row.cells[0]]: Line(True, row.number, _filled(row, 0)) for row in own}
    for fact in context.facts:
        if fact not in lines and (line := _find(rows, fact, context)):
            lines[fact] = line
    if len({line.is_row for line in lines.values()}) > 1:
        found = " and ".join(f"the {fact} in {line}" for fact, line in lines.items())
        raise InputError(f"The table has {found}. Put both in rows, or both in columns.")
    for line in lines.values():
        if line.is_row:
            rows = [row for row in rows if row.number != line.number]
        else:
            blanked = (_without(row, line.number) for row in rows)
            rows = [row for row in blanked if row.trimmed()]
    return _without_categories(rows, context), lines


def _without_categories(rows: list[Row], context: Context) -> list[Row]:
    """A row of categories that nobody asked for. A row of costs goes with the totals, later."""
    positions = range(len(rows))
    for position in (*positions[:SAMPLE_ROWS], *positions[-SAMPLE_ROWS:]):
        row = rows[position]
        label, number = row.cells[0].strip(), str(row.number)
        if (
            _LABELS["category"].fullmatch(label)
            and rows[0].cells[0] != CORNER
            and number not in (*context.options.keep, *context.options.ignore)
            and not _is_top(rows, position)
        ):
            keep = Choice("keep", number, f"Read row {number} too")
            context.note(f"Left out as nobody's ratings: row {number} ({quote(label)}).", keep)
            return [other for other in rows if other is not row]
    return rows


def _find(rows: list[Row], fact: Fact, context: Context) -> Line | None:
    """A label starts its row or stands among the members' names, or else it heads its column."""
    skipped = {each.upper() for each in (*context.options.ignore, *context.options.keep)}
    found: list[Line] = []
    for position, row in enumerate(rows):
        start = next((j for j, cell in enumerate(row.cells) if cell.strip()), 0)
        cells = row.cells if position < SAMPLE_ROWS else row.cells[: start + 1]
        for j, cell in enumerate(cells):
            if not (label := _LABELS[fact].fullmatch(tidy(cell))):
                continue
            is_row = not _is_header(rows, position) if j == start else _names_members(rows, j)
            if (str(row.number) if is_row else letters(j)) not in skipped:
                below = {r.number: r.cell(j) for r in rows[position + 1 :] if r.cell(j).strip()}
                number, filled = (row.number, _filled(row, j)) if is_row else (j, below)
                found.append(Line(is_row, number, filled, label["unit"] or ""))
        if found and not found[0].is_row:
            break
    if len(found) > 1:
        raise InputError(f"Both {found[0]} and {found[1]} could give the {fact}. Ignore one.")
    return found[0] if found else None


def _names_members(rows: Sequence[Row], column: int) -> bool:
    """Whether one of the top two cells of this column is a heading such as Name."""
    cells = [row.cell(column) for row in rows[:SAMPLE_ROWS] if row.cell(column).strip()]
    return any(role(cell) == "member" for cell in cells[:2])


def _is_top(rows: Sequence[Row], position: int) -> bool:
    """Whether only titles lie above this row."""
    return all(len(rows[above].trimmed()) < 2 for above in range(position))


def _is_header(rows: Sequence[Row], position: int) -> bool:
    """As in "Category, Book, Ana". Categories may be Book and Film too, but then over "Name"."""
    if not _is_top(rows, position) or position + 1 == len(rows):
        return False
    cells = rows[position].cells
    below = rows[position + 1].cell(next(j for j, cell in enumerate(cells) if cell.strip())).strip()
    has_names = any(role(cell) in ("item", "member") or key(cell) == "answer" for cell in cells)
    return has_names and bool(below) and role(below) != "member"


def _filled(row: Row, label: int) -> dict[int, str]:
    return {j: cell for j, cell in enumerate(row.cells) if j != label and cell.strip()}


def _without(row: Row, column: int) -> Row:
    return Row(row.number, ["" if j == column else cell for j, cell in enumerate(row.cells)])
