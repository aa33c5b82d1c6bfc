"""CSV, TSV and pasted cells: finding the separator, and cutting the text into rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from allocation.errors import InputError
from allocation.formats.common.names import CORNER
from allocation.formats.common.options import OPTIONS, Separator
from allocation.formats.common.types import Context, Format, Reading, Writer
from allocation.formats.tables.cells import SAMPLE_ROWS, Marks, Row
from allocation.formats.tables.sheet import read_sheet
from allocation.formats.tables.write_csv_xlsx import write_csv
from allocation.messages import gettext_noop, message, number

# Ties go to the earlier one: names and numbers often hold commas, but seldom tabs or semicolons.
DELIMITERS: dict[Separator, str] = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|"}
SAMPLE_CHARACTERS = 300_000

# Files made for Excel may name their separator on a first line, and ours show it by their corner.
_DECLARED = re.compile(r'"?sep=([\t;,|])"?[\t;,|]*(?=[\r\n])', re.I)
_OWN = re.compile(re.escape(CORNER) + r"([\t;,|])")
_MARKDOWN_RULE = re.compile(r"\s*(:?-+:?)?\s*")


def read_delimited(text: str, context: Context) -> Reading:
    if re.match(r"<(!doctype|html|table|\?xml)", text.lstrip(), re.I):
        raise InputError(message("The file is a web page or XML. Save the table as CSV or .xlsx."))
    stated = _DECLARED.match(text) or _OWN.match(text)
    if stated and stated.re is _DECLARED:
        text = text[stated.end() :]
    if not context.options.separator:
        marks, sample = Marks(context.options), text[:SAMPLE_CHARACTERS]
        possible = [name for name, each in DELIMITERS.items() if not stated or each == stated[1]]
        context.settle(separator=max(possible, key=lambda s: _fit(sample, DELIMITERS[s], marks)))
    rows = split_rows(text, context)
    if context.options.separator == "bar":
        rows = [row for row in rows if not all(map(_MARKDOWN_RULE.fullmatch, row.cells))]
    return read_sheet(rows, context, is_text=True)


def split_rows(text: str, context: Context) -> list[Row]:
    """The rows that hold anything, cut at the separator that `context` has settled on."""
    delimiter = DELIMITERS[context.options.separator or "comma"]
    context.limits.check_sheet(max(text.count("\n"), text.count("\r")), text.count(delimiter))
    try:
        return list(_rows(text, delimiter, strict=True))
    except _BadRow as fault:
        # Text after a closing quotation mark does no harm, unless that mark closed a stray one
        # from an earlier line and so swallowed all that lay between.
        rows = list(_rows(text + "\n", delimiter, strict=False))
        later = (cell for row in rows if row.number >= fault.number for cell in row.cells)
        if any("\n" in cell or "\r" in cell for cell in later):
            raise
        context.note(
            message(
                "Row %(row)s has text after a quoted part. The quotes were dropped.",
                row=fault.number,
            )
        )
        return rows


class _BadRow(InputError):
    def __init__(self, row: int) -> None:
        super().__init__(
            message(
                "Row %(row)s cannot be cut into cells. Look for a stray or missing quotation "
                "mark, or a cell of over %(number)s characters.",
                row=row,
                number=number(csv.field_size_limit()),
            )
        )
        self.number = row


def _rows(text: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(map(str.strip, cells)):
                yield Row(number, cells)
    except csv.Error:
        raise _BadRow(number + 1) from None


def _fit(sample: str, delimiter: str, marks: Marks) -> tuple[int, int]:
    """How many ratings `delimiter` lays bare, and then how many rows it cuts to one width."""
    if delimiter not in sample:
        return -1, 0
    rows: list[list[str]] = []
    with suppress(InputError):
        for row in islice(_rows(sample, delimiter, strict=False), SAMPLE_ROWS):
            rows.append(row.cells)
    ratings = sum(marks[cell].is_rating for cells in rows for cell in cells)
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    return ratings, max(widths.values(), default=0)


CSV = Format(
    name="csv",
    label="CSV/TSV",
    noun="text",
    extensions=("csv", "tsv"),
    options=OPTIONS.keys() - {"sheet", "miscount"},
    takes=str,
    recognizes=lambda _: False,  # It has no signature, and gets the text that no format claims.
    read=read_delimited,
    writer=Writer(
        lambda table, _: write_csv(table),
        "text/csv; charset=utf-8",
        gettext_noop("Download as CSV"),
    ),
)
