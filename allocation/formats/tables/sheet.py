"""Read the rows of a CSV file or a workbook, with an overview of what each part was taken for."""

from dataclasses import replace

from allocation.formats.common.names import CORNER, key, tidy
from allocation.formats.common.options import ChoiceNeeded, Overview
from allocation.formats.common.types import Context, Reading
from allocation.formats.tables.cells import SAMPLE_ROWS, Row, letters
from allocation.formats.tables.read import read_table
from allocation.formats.tables.tool_exports import SHAPES, Shape

#: An overview has this many columns, the first rows, and a few later ones that were not ratings.
COLUMNS_SHOWN, FIRST_ROWS, LATER_ROWS = 60, 30, 10
LONGEST_CELL = 80


def read_sheet(rows: list[Row], context: Context, *, is_text: bool) -> Reading:
    """`is_text` is false for a workbook, whose cells have types."""
    top = rows[:SAMPLE_ROWS] if rows and rows[0].cells[0] != CORNER else []
    shape = next((each for each in SHAPES if top and each.recognizes(top)), None)
    try:
        reading = read_table(
            shape.prepare(rows, context) if shape else rows, context, is_text=is_text
        )
    except ChoiceNeeded as question:
        question.overview = _overview(rows, context, otherwise="")
        raise
    reading = replace(reading, overview=_overview(rows, context, otherwise="left out"))
    if shape:
        reading = replace(reading, shape=shape.name, versions=_versions(rows, shape, context))
    return reading


def _overview(rows: list[Row], context: Context, *, otherwise: str) -> Overview:
    ignored = {*map(str.upper, context.options.ignore), *context.aside}

    def role(place: str | int) -> str:
        return context.roles.get(place, "left out" if str(place) in ignored else otherwise)

    later = [row for row in rows[FIRST_ROWS:] if context.roles.get(row.number) != "ratings"]
    shown = rows[:FIRST_ROWS] + later[-LATER_ROWS:]
    width = max((len(row.trimmed()) for row in shown), default=0)
    columns = range(min(width, COLUMNS_SHOWN))
    return Overview(
        columns={letters(j): role(letters(j)) for j in columns},
        rows={row.number: role(row.number) for row in shown},
        cells={row.number: [tidy(row.cell(j)[:LONGEST_CELL]) for j in columns] for row in shown},
        is_cut=len(shown) < len(rows) or width > COLUMNS_SHOWN,
    )


def _versions(rows: list[Row], shape: Shape, context: Context) -> tuple[tuple[str, str], ...]:
    if not shape.titles or context.options.layout != "items-in-rows":
        return ()
    headings = list(map(key, rows[0].cells))
    title, detail = (headings.index(h) if h in headings else len(headings) for h in shape.titles)
    used = (row for row in rows if context.roles.get(row.number) == "ratings")
    return tuple((tidy(row.cell(title)), tidy(row.cell(detail))) for row in used)
