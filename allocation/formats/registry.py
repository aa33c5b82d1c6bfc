"""Tell a file's format from what it holds, and hand it to that format's reader."""

import re
from collections.abc import Collection
from dataclasses import replace
from os import PathLike
from pathlib import Path, PurePath
from typing import get_args

from allocation.errors import InputError
from allocation.formats.common.decoding import decode
from allocation.formats.common.limits import Limits, check
from allocation.formats.common.names import listing
from allocation.formats.common.options import OPTIONS, Options
from allocation.formats.common.types import Context, Fact, Format, Note, Reading
from allocation.formats.export.read import read_export
from allocation.formats.pabulib import read_pabulib
from allocation.formats.preflib import DATA_TYPES, read_preflib
from allocation.formats.tables import read_delimited, read_workbook

NO_OPTIONS = Options()
DEFAULT_LIMITS = Limits()
SAMPLE_CHARACTERS = 10_000

UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as a plain .xlsx",
    b"%PDF-": "a PDF. Save the table as CSV or .xlsx, or paste its cells",
    b"{\\rtf": "rich text. Save the table as CSV or .xlsx, or paste its cells",
    b"\x1f\x8b": "compressed. Unpack it first",
}
APPLICABLE: dict[Format, set[str]] = {
    "csv": OPTIONS.keys() - {"sheet", "miscount"},
    "xlsx": OPTIONS.keys() - {"encoding", "separator", "miscount"},
    "pabulib": {"encoding", "separator", "repeats", "miscount"},
    "preflib": {"encoding", "mark", "miscount"},
    "export": {"encoding"},
}


def read(
    content: bytes | str,
    name: str = "",
    options: Options = NO_OPTIONS,
    limits: Limits = DEFAULT_LIMITS,
    *,
    facts: Collection[Fact] = (),
) -> Reading:
    """Read a file's bytes, or pasted text. Its `name` is only a hint at the format.

    `facts` are what a table is to give about each item, in a row or a column of their own.

    Raises `ChoiceNeeded` where an option would settle the matter, and otherwise `InputError`.
    """
    if not set(facts) <= set(get_args(Fact)):
        raise InputError(f"facts takes a list of any of {', '.join(get_args(Fact))}.")
    check(len(content), limits.file_bytes, "bytes")
    reading = _read(content, PurePath(name).suffix[1:].lower(), Context(options, limits, facts))
    if idle := [option for option in options.given() if option not in APPLICABLE[reading.format]]:
        note = Note(f"This kind of file has no use for the option {listing(idle)}.")
        return replace(reading, notes=(*reading.notes, note))
    return reading


def read_file(
    path: str | PathLike[str],
    options: Options = NO_OPTIONS,
    limits: Limits = DEFAULT_LIMITS,
    *,
    facts: Collection[Fact] = (),
) -> Reading:
    path = Path(path)
    try:
        check(path.stat().st_size, limits.file_bytes, "bytes")
        with path.open("rb") as file:
            # A pipe has no size.
            content = file.read(limits.file_bytes + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from error
    return read(content, path.name, options, limits, facts=facts)


def _read(content: bytes | str, extension: str, context: Context) -> Reading:
    if isinstance(content, bytes):
        if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return read_workbook(content, context)
        for signature, kind in UNREADABLE.items():
            if content.startswith(signature):
                raise InputError(f"The file is {kind}.")
        content = decode(content, context)
    elif re.search("[\ud800-\udfff]", content):
        raise InputError("The text holds half of a Unicode character.")
    text = _unfenced(content.lstrip("\ufeff"))
    if not text or text.isspace():
        raise InputError("The file is empty.")
    start = text[:SAMPLE_CHARACTERS].lstrip()
    if re.match(r'"?META"?[ ;,\t"]*[\r\n]\s*"?key', start, re.I):
        return read_pabulib(text, context)
    if start[:1] == "#" and re.search("# ?(DATA TYPE:|ALTERNATIVE NAME )", start, re.I):
        return read_preflib(text, extension, context)
    if re.match(r'\{\s*"', start) or extension == "json":
        return read_export(text, context)
    if extension == "pb":
        return read_pabulib(text, context)
    if extension in DATA_TYPES:
        return read_preflib(text, extension, context)
    if re.match(r"<(!doctype|html|table|\?xml)", start, re.I):
        raise InputError("The file is a web page or XML. Save the table as CSV or .xlsx.")
    return read_delimited(text, context)


def _unfenced(text: str) -> str:
    """Text that was copied from a chat may keep its code fence. Line numbers stay as they were."""
    if fence := re.match(r"(\s*)```\w*(?=[\r\n])", text):
        return fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    return text
