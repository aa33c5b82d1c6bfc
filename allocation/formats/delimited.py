"""From a file of delimited text to rows of cells, whatever those cells mean."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from allocation.errors import InputError
from allocation.formats.numbers import is_number

MAX_BYTES = 150 * 10**6
# In order of preference: names and numbers often hold commas, and seldom the other two.
DELIMITERS = "\t;,"
SAMPLE_ROWS = 20
SAMPLE_CHARACTERS = 10**6
SAVE_AGAIN = 'Save it as "CSV UTF-8".'


class Row(NamedTuple):
    #: The line on which the row starts, from 1.
    line: int
    cells: list[str]


def read_rows(path: Path) -> tuple[Iterator[Row], str]:
    """The rows that hold anything, and the delimiter between their cells."""
    data = _read_bytes(path)
    lines = io.TextIOWrapper(io.BytesIO(data), _encoding(data), newline="")
    sample = lines.readlines(SAMPLE_CHARACTERS)
    lines.seek(0)
    # Files made for Excel may name their delimiter on a first line of its own.
    if sample and (declared := re.fullmatch(f"sep=([{DELIMITERS}])", sample[0].rstrip("\r\n"))):
        return islice(_rows(lines, declared[1]), 1, None), declared[1]
    delimiter = max(DELIMITERS, key=lambda each: _fit(sample, each))
    return _rows(lines, delimiter), delimiter


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"The file is over the limit of {MAX_BYTES:,} bytes.")
    return data


def _encoding(data: bytes) -> str:
    """What the byte-order mark says, or else UTF-8. A legacy code page is never guessed."""
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "utf-16" if is_utf16 else "utf-8-sig"
    if "\0" in data.decode(encoding, "replace"):
        raise InputError(f"The file is not plain text: a workbook, perhaps. {SAVE_AGAIN}")
    try:
        data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len((error.object[: error.start].decode(encoding) + "?").splitlines())
        name = "UTF-16" if is_utf16 else "UTF-8"
        raise InputError(f"Line {line} of the file is not {name} text. {SAVE_AGAIN}") from error
    return encoding


def _fit(sample: list[str], delimiter: str) -> tuple[int, int, int]:
    """How well `delimiter` cuts the first rows into a table. Higher is better.

    First come the rows that are as wide as the top one and end in a number, then those that are
    only as wide, then the width.
    """
    rows: list[list[str]] = []
    with suppress(InputError):
        for row in islice(_rows(sample, delimiter), SAMPLE_ROWS):
            rows.append(row.cells)
    width = len(rows[0]) if rows else 0
    if width < 2:
        # A file of nothing but separators is empty, and not a table of one column.
        return 0, 0, -width
    even = [cells for cells in rows if len(cells) == width]
    ends = (cells[-1].strip() for cells in even[1:])
    return sum(not end or is_number(end) for end in ends), len(even), width


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"Line {line} is not valid CSV ({error}). Look for a stray or missing quotation mark."
        ) from error
