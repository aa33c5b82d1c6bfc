"""Excel's .xlsx workbooks: checking the archive, and finding the sheet of ratings."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from copy import copy
from itertools import islice
from typing import Any

from allocation.errors import InputError
from allocation.formats.common.names import CORNER, key, listing, quote
from allocation.formats.common.numbers import DECIMALS
from allocation.formats.common.options import OPTIONS, Choice, ChoiceNeeded, Limits, check
from allocation.formats.common.types import Context, Format, Reading, Writer
from allocation.formats.tables.cells import SAMPLE_ROWS, Marks, Row
from allocation.formats.tables.read import read_table
from allocation.formats.tables.write_csv_xlsx import write_xlsx

MOST_PARTS = 1000
MOST_SHEETS = 100
MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_FORMULA = re.compile(rb"f(?<=[<:]f)[\s/>]")
_ENTITIES = ["<!ENTITY".encode(encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be")]
_ESCAPE = re.compile(r"_x(?![dD][89a-fA-F])([0-9A-Fa-f]{4})_")


def read_workbook(data: bytes, context: Context) -> Reading:
    # openpyxl warns of each feature that it leaves out, and none of them is a cell. The filter
    # stays, since taking it off again is not safe among threads.
    warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")
    try:
        rows = _read(data, context)
    except InputError:
        raise
    except Exception as error:
        # A damaged archive fails in zipfile, zlib, the XML parser or openpyxl, each in many ways.
        raise InputError(
            "The workbook is damaged or incomplete. Open it in a spreadsheet and save it again."
        ) from error
    return read_table(rows, context, is_text=False)


def _read(data: bytes, context: Context) -> list[Row]:
    # This import is put off, since it takes longer than reading and solving most files.
    from openpyxl import load_workbook

    has_formulas = _inspect(data, context.limits)
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    with closing(book):
        sheet = _sheet(book.worksheets, context)
        if not has_formulas:
            return list(_rows(sheet, context.limits))
        # openpyxl gives either values or formulas, and a formula without a value looks empty.
        with closing(load_workbook(io.BytesIO(data), read_only=True, keep_links=False)) as other:
            return list(_rows(sheet, context.limits, other[sheet.title]))


def _inspect(data: bytes, limits: Limits) -> bool:
    """Refuse what is too large or no workbook, and tell whether it may hold formulas."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        check(len(parts), MOST_PARTS, "parts in a workbook")
        check(sum(part.file_size for part in parts), limits.unpacked_bytes, "bytes when unpacked")
        is_plain = all(p.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in parts)
        if not is_plain or not any(re.match(r"xl/[^/]*\.xml", part.filename) for part in parts):
            raise InputError(
                "The file is an archive or a document, but not an .xlsx workbook. "
                "Unpack it, or save the table as .xlsx or CSV."
            )
        has_formulas = False
        for part in parts:
            content = _unpacked(archive, part)
            # Entities can swell far beyond the unpacked size.
            if any(entity in content for entity in _ENTITIES):
                raise InputError("The workbook defines XML entities, which no spreadsheet does.")
            limits.check_sheet(content.count(b"<row "), content.count(b"<c "))
            has_formulas |= bool(_FORMULA.search(content))
        return has_formulas


def _unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    # A read without a size, as openpyxl's, would inflate all of a part that understates its own.
    probe = copy(part)
    probe.file_size += 1
    with archive.open(probe) as file:
        content = file.read(probe.file_size)
    if len(content) != part.file_size:
        raise zipfile.BadZipFile(part.filename)
    return content


def _sheet(sheets: list[Any], context: Context) -> Any:
    check(len(sheets), MOST_SHEETS, "sheets")
    if (wanted := context.options.sheet) is not None:
        found = [sheet for sheet in sheets if key(sheet.title) == key(wanted)]
        if not found:
            raise ChoiceNeeded(f"The workbook has no sheet {quote(wanted)}.", *_choices(sheets))
        return found[0]
    marks = Marks(context.options)
    ranks = {sheet: rank for sheet in sheets if (rank := _promise(sheet, marks, context.limits))}
    if not ranks:
        raise InputError("The workbook is empty.")
    best = [sheet for sheet, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) > 1:
        titles = listing(quote(sheet.title) for sheet in best)
        raise ChoiceNeeded(f"Which sheet holds the ratings: {titles}?", *_choices(best))
    if others := [sheet for sheet in ranks if sheet is not best[0]]:
        titles = listing(quote(sheet.title) for sheet in others)
        context.note(f"The sheet {quote(best[0].title)} was read, not {titles}.", *_choices(others))
    context.settle(sheet=best[0].title)
    return best[0]


def _choices(sheets: list[Any]) -> list[Choice]:
    return [Choice("sheet", sheet.title, f"Read {quote(sheet.title)}") for sheet in sheets]


def _promise(sheet: Any, marks: Marks, limits: Limits) -> tuple[bool, ...]:
    """How much a sheet looks like the ratings. An empty one gives an empty tuple."""
    rows = [row.cells for row in islice(_rows(sheet, limits), SAMPLE_ROWS)]
    if not rows:
        return ()
    has_ratings = any(marks[cell].is_rating for cells in rows[1:] for cell in cells[1:])
    return sheet.sheet_state == "visible", rows[0][0] == CORNER, has_ratings


def _rows(sheet: Any, limits: Limits, formulas: Any = None) -> Iterator[Row]:
    # Some programs state a size that is too small, which would cut the table short.
    for each in filter(None, [sheet, formulas]):
        each.reset_dimensions()
    written = formulas and formulas.iter_rows()
    count = 0
    for number, row in enumerate(sheet.iter_rows(values_only=not formulas), 1):
        count += len(row)
        limits.check_sheet(number, count)
        values = map(_value_or_formula, row, next(written)) if formulas else row
        cells = ["" if value is None else _text(value) for value in values]
        if any(map(str.strip, cells)):
            yield Row(number, cells)


def _value_or_formula(cell: Any, written: Any) -> Any:
    if written.data_type == "f" and cell.value is None and cell.data_type == "n":
        return written.value if isinstance(written.value, str) else "=..."
    return cell.value


def _text(value: Any) -> str:
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, float):
        # A spreadsheet shows 15 digits, and so 0.3 where 0.1 + 0.2 left a speck more.
        is_exact = value == round(value, DECIMALS)
        return repr(value).removesuffix(".0") if is_exact else f"{value:.15g}"
    return str(value).removesuffix(" 00:00:00")


XLSX = Format(
    name="xlsx",
    label="Excel (.xlsx)",
    noun="a workbook",
    extensions=("xlsx",),
    options=OPTIONS.keys() - {"encoding", "separator", "miscount"},
    takes=bytes,
    recognizes=lambda data: data.startswith((b"PK\x03\x04", b"PK\x05\x06")),
    read=read_workbook,
    writer=Writer(write_xlsx, MEDIA_TYPE, "Download for Excel", holds_result=True),
)
