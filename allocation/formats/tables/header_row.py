"""Find the row of headings among titles and the like, and cut the rows below it into columns."""

from collections.abc import Sequence
from itertools import islice, zip_longest

from allocation.errors import InputError
from allocation.formats.common.names import CORNER, listing, quote, tidy
from allocation.formats.common.options import Choice, ChoiceNeeded, check
from allocation.formats.common.types import Context
from allocation.formats.tables.cells import SAMPLE_ROWS, CellKind, Marks, Row, letters
from allocation.formats.tables.choices import ignore_row
from allocation.formats.tables.keywords import role
from allocation.formats.tables.table import Column, Table, name_in
from allocation.messages import counted, gettext_noop, joined, message

SHAPE = message("A table needs a row of headings, and below it rows with a name and ratings.")
SAMPLE_COLUMNS = 500


def split_table(rows: list[Row], is_text: bool, context: Context) -> Table:
    if not rows:
        raise InputError(joined(message("The file is empty."), " ", SHAPE))
    if all(len(row.cells) < 2 for row in rows):
        raise InputError(
            joined(
                message("The file has only one column."),
                " ",
                SHAPE,
                " ",
                message("Cells are separated by commas, semicolons or tabs."),
            )
        )
    ignored = {place.upper() for place in context.options.ignore}
    last = rows[-1].number
    if ignored:
        rows = [row for row in rows if str(row.number) not in ignored]
    marks = Marks(context.options, context.words)
    options = context.options
    ignored |= context.aside - {
        p.upper() for p in (*options.keep, *options.lists, options.names or "")
    }
    header = _header(rows, marks, context)
    context.settle(header_row=header.number)
    context.roles[header.number] = "headings"
    above = [row for row in rows[: header.number] if row.number < header.number]
    body = rows[len(above) + bool(header.number) :]
    if not body:
        fault = message("There is nothing below the headings in row %(row)s.", row=header.number)
        raise InputError(joined(fault, " ", SHAPE))
    if above:
        skipped = listing(joined(row.number, " (", _shown(row), ")") for row in above)
        context.note(
            counted(
                len(above),
                "The headings are in row %(row)s. Left out above it: row %(rows)s.",
                row=header.number,
                rows=skipped,
            )
        )
    if is_text and header.number:
        header = _with_corner(header, body, context)
        _check_widths(header, body, context)
    columns = _columns(header, body, is_text, marks, context)
    _check_places(last, len(columns), context)
    return Table(
        is_text=is_text,
        title=tidy(next(filter(str.strip, above[0].cells))) if above else "",
        rows=[row.number for row in body],
        columns=[c for c in columns if c.letter not in ignored and (c.heading or not c.is_empty)],
        marks=marks,
    )


def _header(rows: list[Row], marks: Marks, context: Context) -> Row:
    """The row of headings. For a table without one, that is an empty row with the number 0."""
    wanted = context.options.header_row
    if not rows:
        raise InputError(message("Every row is ignored."))
    if wanted == 0:
        return Row(0, [])
    if wanted is None:
        return _likeliest(rows[:SAMPLE_ROWS], marks)
    for row in rows:
        if row.number == wanted:
            return row
    raise InputError(
        message("Row %(row)s is empty or ignored, and so cannot hold the headings.", row=wanted)
    )


def _likeliest(rows: list[Row], marks: Marks) -> Row:
    """Of the rows above the ratings, the first that names the most columns of ratings."""
    for row in rows:
        if row.cells[0] == CORNER:
            return row
    filled = [
        [(j, cell) for j, cell in enumerate(row.cells[:SAMPLE_COLUMNS]) if cell.strip()]
        for row in rows
    ]
    used = {j for cells in filled for j, _ in cells}
    first = min(used, default=0)
    rated = {j for cells in filled for j, cell in cells if marks[cell].is_rating} - {first}
    rated = rated or used - {first}
    scores: dict[int, tuple[int, bool]] = {}
    for position, cells in enumerate(filled):
        headings = [cell for j, cell in cells if j in rated]
        is_known = any(role(c) and marks[c].kind is CellKind.TEXT for _, c in cells)
        has_text = any(marks[cell].kind is CellKind.TEXT for cell in headings)
        # "1st choice" is a rank below an item's name, but a heading above such names.
        has_text |= not scores and bool(headings) and all(marks[c].is_rank for c in headings)
        # Items may be called 1984 and 2666, but then the corner is empty or says "Name".
        has_corner = not rows[position].cell(first).strip() or (is_known and not scores)
        if has_text or has_corner or any(role(c) in ("member", "item") for _, c in cells):
            scores[position] = len(set(headings)), is_known
        if not has_text and len(headings) > 1:
            break
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or (not scores[best][0] and len(rows) > 1 and rated):
        wide = (row for row, cells in zip(rows, filled, strict=True) if len(cells) > 1)
        row = next(wide, rows[0])
        raise ChoiceNeeded(
            message(
                "Row %(row)s (%(text)s) looks like ratings, and no row above it names them.",
                row=row.number,
                text=_shown(row),
            ),
            Choice(
                "header_row",
                str(row.number),
                message("Row %(row)s holds the headings", row=row.number),
            ),
            Choice("header_row", "0", message("There are no headings")),
        )
    return rows[best]


def _with_corner(header: Row, body: Sequence[Row], context: Context) -> Row:
    """Put back an empty top left cell: trimming pasted text loses it, and R writes none."""
    width = len(header.cells) + 1
    if (
        context.options.separator == "comma"
        or role(header.cells[0])
        or any(len(row.cells) != width for row in body)
        or not any(row.cells[-1].strip() for row in body)
    ):
        return header
    context.note(
        message("The headings are one short of the cells, and were taken to start in column B.")
    )
    return Row(header.number, ["", *header.cells])


def _check_widths(header: Row, body: Sequence[Row], context: Context) -> None:
    width = len(header.cells)
    uneven = [row for row in body if len(row.cells) != width]
    for row in uneven:
        if len(row.trimmed()) > width:
            raise ChoiceNeeded(
                counted(
                    len(row.trimmed()),
                    "Row %(row)s has %(count)s cells, but the headings in row %(other_row)s have "
                    "%(width)s. Put quotes round a cell that holds the separator.",
                    row=row.number,
                    count=len(row.trimmed()),
                    other_row=header.number,
                    width=width,
                ),
                ignore_row(row.number),
            )
    named = len(header.trimmed())
    if odd := [row.number for row in uneven if not named <= len(row.cells) <= width]:
        context.note(
            counted(
                len(odd),
                "Row %(rows)s: not as many cells as the headings. They were read from the left, "
                "so check that none is missing or split.",
                rows=listing(odd),
            )
        )


def _columns(
    header: Row, body: Sequence[Row], is_text: bool, marks: Marks, context: Context
) -> list[Column]:
    width = len(header.trimmed())
    for row in body:
        if len(row.cells) > width:
            width = max(width, len(row.trimmed()))
    context.limits.check_sheet(len(body), len(body) * width)
    # The layout is not known yet, but no layout can have more columns than this.
    if width > (most := max(context.limits.members, context.limits.items)) + SAMPLE_COLUMNS:
        check(width, most, "columns")
    is_own = header.cell(0) == CORNER
    cells = zip_longest([""] * width, *(row.cells for row in body), fillvalue="")
    return [
        Column(j, name_in(header.cell(j), is_text, is_own), column[1:], marks)
        for j, column in enumerate(islice(cells, width))
    ]


def _check_places(rows: int, columns: int, context: Context) -> None:
    options = context.options
    existing = set(map(letters, range(columns)))
    for place in (*options.ignore, *options.keep, *options.lists):
        if int(place) > rows if place.isdigit() else place.upper() not in existing:
            missing = (
                gettext_noop(
                    "There is no row %(place)s: the table ends at column %(column)s and row "
                    "%(row)s."
                )
                if place.isdigit()
                else gettext_noop(
                    "There is no column %(place)s: the table ends at column %(column)s and row "
                    "%(row)s."
                )
            )
            raise InputError(message(missing, place=place, column=letters(columns - 1), row=rows))


def _shown(row: Row) -> str:
    return quote(", ".join(islice(filter(None, map(tidy, row.cells)), 10)))
