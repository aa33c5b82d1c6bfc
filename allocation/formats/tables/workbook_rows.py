"""Workbooks (.xlsx, .ods and .xls): checking them, and finding the sheet of ratings."""

import marshal
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from allocation.errors import InputError
from allocation.formats.common.archives import DAMAGED, SIGNATURES, packed, part_names, unpacked
from allocation.formats.common.names import CORNER, key, listing, quote
from allocation.formats.common.options import OPTIONS, Choice, ChoiceNeeded, Limits, check
from allocation.formats.common.types import Context, Format, Reading, Writer
from allocation.formats.tables.cells import SAMPLE_ROWS, Marks, Row
from allocation.formats.tables.sheet import read_sheet
from allocation.formats.tables.write_csv_xlsx import write_xlsx
from allocation.messages import gettext_noop, message

MOST_SHEETS = 100
MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
#: The parser may use this much memory, and this much more for each byte that a workbook may hold.
BASE_MEMORY, MEMORY_A_BYTE = 150 * 10**6, 20
MOST_SECONDS = 60
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
WORKBOOK_OPTIONS = OPTIONS.keys() - {"encoding", "separator", "miscount"}

_ENTITIES = ["<!ENTITY".encode(encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be")]
_ESCAPE = re.compile(rb"_x(?![dD][89a-fA-F])([0-9A-Fa-f]{4})_")
_PADDED = re.compile(rb"<t>(?=\s|[^<]*\s<)")
_NO_VALUE = re.compile(
    rb"<(?P<ns>(?:\w{1,9}:)?)c(?P<cell> [^<>]{0,200})>\s*"
    rb"<(?P=ns)f\b[^<>]{0,200}?(?:/>|>(?P<formula>[^<]*)</(?P=ns)f>)\s*"
    rb"(?:<(?P=ns)v ?/>|<(?P=ns)v></(?P=ns)v>)?\s*</(?P=ns)c>"
)


class Sheet(NamedTuple):
    title: str
    is_visible: bool
    height: int
    width: int
    #: Empty if the sheet is over the limit.
    cells: list[list[str]]

    def rows(self) -> Iterator[Row]:
        numbered = enumerate(self.cells, 1)
        return (Row(number, cells) for number, cells in numbered if any(map(str.strip, cells)))


def read_workbook(data: bytes, context: Context) -> Reading:
    if data.startswith(SIGNATURES):
        parts = unpacked(data, context.limits)
        checked = [(name, _checked(part)) for name, part in parts]
        data = data if checked == parts else packed(checked)
    sheet = _sheet(_parsed(data, context.limits), context)
    context.limits.check_sheet(sheet.height, sheet.height * sheet.width)
    return read_sheet(list(sheet.rows()), context, is_text=False)


def _checked(part: bytes) -> bytes:
    """A part of a workbook, changed so that errors and formulas without a value are read as text.

    The parser would take both for empty cells, and so for unrated. It would also trim names, and
    undo only some of the escapes such as _x000D_, so those are marked for our own process to undo.
    """
    # Entities can swell far beyond the unpacked size.
    if b"!" in part and any(entity in part for entity in _ENTITIES):
        raise InputError(message("The workbook defines XML entities, which no spreadsheet does."))
    if re.search(rb"f(?<=[<:]f)[\s/>]", part):
        part = _NO_VALUE.sub(_as_text, part)
    part = _ESCAPE.sub("\ufdd0".encode() + rb"\1", part)
    part = _PADDED.sub(b'<t xml:space="preserve">', part)
    return part.replace(b' t="e"', b' t="str"').replace(b' office:string-value=""', b"")


def _as_text(found: re.Match[bytes]) -> bytes:
    if b't="str"' in found["cell"]:  # Its value is the empty text.
        return found[0]
    ns, cell = found["ns"], re.sub(rb' t="\w*"', b"", found["cell"])
    value = b"<%sv>=%s</%sv>" % (ns, found["formula"] or b"...", ns)
    return b'<%sc%s t="str">%s</%sc>' % (ns, cell, value, ns)


def _parsed(data: bytes, limits: Limits) -> list[Sheet]:
    script = Path(__file__).with_name("workbook_process.py")
    memory = BASE_MEMORY + MEMORY_A_BYTE * limits.unpacked_bytes
    command = [sys.executable, "-P", str(script), str(memory), str(limits.most_in_sheet)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(
            message("The workbook takes too long to read. Save the table as CSV.")
        ) from None
    if re.search(rb"MemoryError|memory allocation|capacity overflow|Cell limit", done.stderr):
        raise InputError(
            message(
                "The workbook is too large, perhaps because of a stray cell far from the table. "
                "Copy the table into a new workbook, or save it as CSV."
            )
        )
    if b"PasswordError" in done.stderr:
        raise InputError(message("The workbook has a password. Save a copy without one."))
    if re.search(rb"^(Import|ModuleNotFound)Error", done.stderr, re.M):
        raise InputError(
            message(
                "Workbooks cannot be read here, because the package python-calamine cannot be "
                "loaded. Save the table as CSV."
            )
        )
    if done.returncode:
        raise InputError(DAMAGED)
    return [Sheet(*sheet) for sheet in marshal.loads(done.stdout)]


def _sheet(sheets: list[Sheet], context: Context) -> Sheet:
    check(len(sheets), MOST_SHEETS, "sheets")
    if (wanted := context.options.sheet) is not None:
        found = [sheet for sheet in sheets if key(sheet.title) == key(wanted)]
        if not found and sheets:
            raise ChoiceNeeded(
                message("The workbook has no sheet %(text)s.", text=quote(wanted)),
                *_choices(sheets),
            )
        sheets = found
    marks = Marks(context.options)
    ranked = [(sheet, rank) for sheet in sheets if (rank := _promise(sheet, marks))]
    if not ranked:
        raise InputError(
            message("The workbook is empty.") if wanted is None else message("The sheet is empty.")
        )
    best = [sheet for sheet, rank in ranked if rank == max(rank for _, rank in ranked)]
    if len(best) > 1:
        titles = listing(quote(sheet.title) for sheet in best)
        raise ChoiceNeeded(
            message("Which sheet holds the ratings: %(titles)s?", titles=titles), *_choices(best)
        )
    if others := [sheet for sheet, _ in ranked if sheet is not best[0]]:
        titles = listing(quote(sheet.title) for sheet in others)
        context.note(
            message(
                "The sheet %(text)s was read, not %(titles)s.",
                text=quote(best[0].title),
                titles=titles,
            ),
            *_choices(others),
        )
    context.assume(sheet=best[0].title)
    return best[0]


def _choices(sheets: list[Sheet]) -> list[Choice]:
    return [
        Choice("sheet", sheet.title, message("Read %(text)s", text=quote(sheet.title)))
        for sheet in sheets
    ]


def _promise(sheet: Sheet, marks: Marks) -> tuple[bool, ...]:
    """How much a sheet looks like the ratings. An empty one gives an empty tuple."""
    if sheet.height and not sheet.cells:
        return sheet.is_visible, False, True
    if not (rows := [row.cells for row in islice(sheet.rows(), SAMPLE_ROWS)]):
        return ()
    has_ratings = any(marks[cell].is_rating for cells in rows[1:] for cell in cells[1:])
    return sheet.is_visible, rows[0][0] == CORNER, has_ratings


def _is_xlsx(data: bytes) -> bool:
    """A damaged archive counts, so that it is called a damaged workbook."""
    names = part_names(data) if data.startswith(SIGNATURES) else ["-"]
    return not names or any(re.match(r"xl/[^/]*\.xml", name) for name in names)


def _is_ods(data: bytes) -> bool:
    return data.startswith(SIGNATURES) and b"opendocument.spreadsheet" in data[:200]


def _is_xls(data: bytes) -> bool:
    """Word's documents are compound files too. A workbook has a stream with one of these names."""
    streams = ("Workbook", "Book\0", "EncryptedPackage")
    return data.startswith(COMPOUND_FILE) and any(s.encode("utf-16-le") in data for s in streams)


XLSX = Format(
    name="xlsx",
    label="Excel (.xlsx)",
    noun="a workbook",
    extensions=("xlsx",),
    options=WORKBOOK_OPTIONS,
    takes=bytes,
    recognizes=_is_xlsx,
    read=read_workbook,
    writer=Writer(
        write_xlsx,
        MEDIA_TYPE,
        gettext_noop("Download for Excel"),
        holds_result=True,
        worded=write_xlsx,
    ),
)
_READ_ONLY = replace(XLSX, writer=None)
ODS = replace(
    _READ_ONLY, name="ods", label="OpenDocument (.ods)", extensions=("ods",), recognizes=_is_ods
)
XLS = replace(_READ_ONLY, name="xls", label="Excel (.xls)", extensions=("xls",), recognizes=_is_xls)
