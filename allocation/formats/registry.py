"""The list of file formats, and reading a file in whichever of them it has."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path, PurePath
from typing import Any, get_args

from allocation.errors import InputError
from allocation.formats.common.archives import SIGNATURES, packed
from allocation.formats.common.decoding import decode
from allocation.formats.common.names import listing, quote
from allocation.formats.common.options import Limits, Options, check
from allocation.formats.common.types import Context, Fact, Format, Note, Reading, Writer
from allocation.formats.elections.abcvoting import ABCVOTING
from allocation.formats.elections.abif import ABIF
from allocation.formats.elections.blt import BLT
from allocation.formats.elections.pabulib import PABULIB
from allocation.formats.elections.preflib import PREFLIB
from allocation.formats.export.read import EXPORT
from allocation.formats.export.read_group import GROUP_EXPORT
from allocation.formats.several_files import archive_format, is_table
from allocation.formats.tables.csv_rows import CSV
from allocation.formats.tables.workbook_rows import COMPOUND_FILE, ODS, XLS, XLSX
from allocation.input_checks import check_types
from allocation.messages import joined, message, series

ARCHIVE = archive_format(lambda *file: _read_one_of_several(*file))
#: In order of detection. What a file holds counts for more than its extension.
FORMATS: list[Format[Any]] = [
    *(XLSX, ODS, XLS, ARCHIVE),
    *(PABULIB, PREFLIB, BLT, ABIF, ABCVOTING, GROUP_EXPORT, EXPORT, CSV),
]

NO_OPTIONS = Options()
DEFAULT_LIMITS = Limits()
SAMPLE_CHARACTERS = 10_000

_SAVE = message("Save the table as CSV or .xlsx, or paste its cells.")
#: How the files that cannot be read begin, and what to say of each.
UNREADABLE = {
    re.escape(COMPOUND_FILE): joined(
        message("The file is a Word document or the like, or a damaged .xls workbook."), " ", _SAVE
    ),
    rb"PK.*Index/Document\.iwa": joined(message("The file is from Apple's Numbers."), " ", _SAVE),
    rb"PK.*(word|ppt)/|PK.*opendocument\.text": joined(
        message("The file is a text document or a presentation."), " ", _SAVE
    ),
    b"|".join(SIGNATURES): joined(
        message("The file is an archive or a document, but not an .xlsx workbook."), " ", _SAVE
    ),
    rb"%PDF-": joined(message("The file is a PDF."), " ", _SAVE),
    rb"\{\\rtf": joined(message("The file is rich text."), " ", _SAVE),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|....ftyp": joined(
        message("The file is a picture."), " ", _SAVE
    ),
    rb"SQLite format 3|PAR1\x15": joined(
        message("The file is a database or a Parquet file."), " ", _SAVE
    ),
    rb"BEGIN:VCALENDAR": message("The file is a calendar, which holds no ratings."),
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": message(
        "The file is compressed. Unpack it first."
    ),
}


def accepted() -> str:
    """The formats that can be read, as a phrase for help texts."""
    formats = sorted(FORMATS, key=lambda each: (each is ARCHIVE, each.label.lower()))
    return series((each.label for each in formats), "or")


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
    check_types(
        content=(content, bytes | bytearray | str),
        name=(name, str | PathLike),
        options=(options, Options),
        limits=(limits, Limits),
        facts=(facts, Collection),
    )
    if any(fact not in get_args(Fact) for fact in facts):
        raise InputError(f"facts takes a list of any of {', '.join(get_args(Fact))}.")
    check(len(content), limits.file_bytes, "bytes")
    context = Context(options, limits, facts, PurePath(name).suffix[1:].lower(), name=name)
    found, content = _detect(content, context)
    reading = found.read(content, replace(context, format=found.name))
    if idle := [option for option in options.given() if option not in found.options]:
        note = Note(
            message("This kind of file has no use for the option %(list)s.", list=listing(idle))
        )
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
    check_types(path=(path, str | PathLike), limits=(limits, Limits))
    return read(_content(Path(path), limits), Path(path).name, options, limits, facts=facts)


def read_files(
    paths: Sequence[str | PathLike[str]],
    options: Options = NO_OPTIONS,
    limits: Limits = DEFAULT_LIMITS,
    *,
    facts: Collection[Fact] = (),
) -> Reading:
    """Read several files, such as one export for each member, as one table. See `read`."""
    check_types(paths=(paths, Sequence), limits=(limits, Limits))
    for each in paths:
        check_types(path=(each, str | PathLike))
    if len(paths) == 1:
        return read_file(paths[0], options, limits, facts=facts)
    files = []
    for path in map(Path, paths):
        try:
            files.append(("/".join(path.parts[-2:]).lstrip("/"), _content(path, limits)))
        except InputError as error:
            raise InputError(f"In {quote(path.name)}: {error}") from None
    return read(*together(files), options, limits, facts=facts)


def together(files: Sequence[tuple[str, bytes]]) -> tuple[bytes, str]:
    """The content and the name of one file that stands for all of these."""
    if len(files) == 1:
        return files[0][1], files[0][0]
    if others := [name for name, _ in files if not is_table(name)]:
        raise InputError(
            message(
                "Only tables can be read together, and %(text)s is not named as one.",
                text=quote(others[0]),
            )
        )
    return packed(files), f"{len(files)} files"


def _read_one_of_several(content: bytes, name: str, context: Context) -> Reading:
    if ARCHIVE.recognizes(content):
        raise InputError(message("It is an archive within an archive. Unpack it first."))
    return read(content, name, context.options, context.limits)


def _content(path: Path, limits: Limits) -> bytes:
    try:
        check(path.stat().st_size, limits.file_bytes, "bytes")
        with path.open("rb") as file:
            # A pipe reports no size, so the read itself must stop at the limit.
            return file.read(limits.file_bytes + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from error


def _detect(content: bytes | str, context: Context) -> tuple[Format[Any], bytes | str]:
    """The file's format, and its content as that format takes it."""
    if isinstance(content, bytes):
        for each in FORMATS:
            if each.takes is bytes and each.recognizes(content):
                return each, content
        for signature, advice in UNREADABLE.items():
            if re.match(signature, content, re.S):
                raise InputError(advice)
        content = decode(content, context)
    elif re.search("[\ud800-\udfff]", content):
        raise InputError(message("The text holds half of a Unicode character."))
    text = _unfenced(content.lstrip("\ufeff"))
    if not text or text.isspace():
        raise InputError(message("The file is empty."))
    start = text[:SAMPLE_CHARACTERS].lstrip()
    textual = [each for each in FORMATS if each.takes is str]
    if re.match(r'\[\s*(\{\s*"|\[\s*[0-9"])', start):
        raise InputError(
            joined(message("The file is JSON, but not an export of fairvote."), " ", _SAVE)
        )
    by_content = [each for each in textual if each.recognizes(start)]
    by_extension = [each for each in textual if context.extension in each.extensions]
    return (by_content or by_extension or [CSV])[0], text


def _unfenced(text: str) -> str:
    """Text that was copied from a chat may keep its code fence. Line numbers stay as they were."""
    if fence := re.match(r"(\s*)```\w*(?=[\r\n])", text):
        return fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    return text
