"""The list of file formats, and reading a file in whichever of them it has."""

import re
from collections.abc import Collection
from dataclasses import replace
from os import PathLike
from pathlib import Path, PurePath
from typing import Any, get_args

from allocation.errors import InputError
from allocation.formats.common.decoding import decode
from allocation.formats.common.names import listing
from allocation.formats.common.options import Limits, Options, check
from allocation.formats.common.types import Context, Fact, Format, Note, Reading, Writer
from allocation.formats.export.read import EXPORT
from allocation.formats.export.read_group import GROUP_EXPORT
from allocation.formats.pabulib import PABULIB
from allocation.formats.preflib import PREFLIB
from allocation.formats.tables.csv_rows import CSV
from allocation.formats.tables.xlsx_rows import XLSX

#: In order of detection. What a file holds counts for more than its extension.
FORMATS: list[Format[Any]] = [XLSX, PABULIB, PREFLIB, GROUP_EXPORT, EXPORT, CSV]

NO_OPTIONS = Options()
DEFAULT_LIMITS = Limits()
SAMPLE_CHARACTERS = 10_000

UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as a plain .xlsx",
    b"%PDF-": "a PDF. Save the table as CSV or .xlsx, or paste its cells",
    b"{\\rtf": "rich text. Save the table as CSV or .xlsx, or paste its cells",
    b"\x1f\x8b": "compressed. Unpack it first",
}


def accepted() -> str:
    """The formats that can be read, as a phrase for help texts."""
    *others, last = sorted(each.label for each in FORMATS)
    return f"{', '.join(others)} or {last}"


def writers() -> dict[str, Writer]:
    """The formats that can be written, by their extension."""
    return {each.extensions[0]: each.writer for each in FORMATS if each.writer}


def read(
    content: bytes | str,
    name: str = "",
    options: Options = NO_OPTIONS,
    limits: Limits = DEFAULT_LIMITS,
    *,
    facts: Collection[Fact] = (),
) -> Reading:
    """Read ratings in any of the formats that docs/users/files.md describes.

    Args:
        content: A file's bytes, or pasted text.
        name: The file's name, whose extension counts only if the content shows no format.
        options: How to read it. Whatever they leave open is worked out from the content.
        limits: How large it may be.
        facts: What a table must give about each item, each in a row or a column of its own.
    Returns:
        The ratings, the file's own settings, and a note for each thing that was assumed.
    Raises:
        InputError: It cannot be read. This is a `ChoiceNeeded` if an option would settle that.
    """
    if not set(facts) <= set(get_args(Fact)):
        raise InputError(f"facts takes a list of any of {', '.join(get_args(Fact))}.")
    check(len(content), limits.file_bytes, "bytes")
    context = Context(options, limits, facts, PurePath(name).suffix[1:].lower())
    found, content = _detect(content, context)
    reading = found.read(content, replace(context, format=found.name))
    if idle := [option for option in options.given() if option not in found.options]:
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
    """Read the file at `path`. The other arguments, the result and the errors are as in `read`."""
    path = Path(path)
    try:
        check(path.stat().st_size, limits.file_bytes, "bytes")
        with path.open("rb") as file:
            # A pipe reports no size, so the read itself must stop at the limit.
            content = file.read(limits.file_bytes + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from error
    return read(content, path.name, options, limits, facts=facts)


def _detect(content: bytes | str, context: Context) -> tuple[Format[Any], bytes | str]:
    """The file's format, and its content as that format takes it."""
    if isinstance(content, bytes):
        for each in FORMATS:
            if each.takes is bytes and each.recognizes(content):
                return each, content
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
    textual = [each for each in FORMATS if each.takes is str]
    by_content = [each for each in textual if each.recognizes(start)]
    by_extension = [each for each in textual if context.extension in each.extensions]
    return (by_content or by_extension or [CSV])[0], text


def _unfenced(text: str) -> str:
    """Text that was copied from a chat may keep its code fence. Line numbers stay as they were."""
    if fence := re.match(r"(\s*)```\w*(?=[\r\n])", text):
        return fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    return text
