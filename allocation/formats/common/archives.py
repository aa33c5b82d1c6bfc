"""Unpack a zip archive, such as a workbook, within the limits on its size."""

import io
import zipfile
from collections.abc import Iterable
from copy import copy

from allocation.errors import InputError
from allocation.formats.common.options import Limits, check
from allocation.messages import message

MOST_PARTS = 1000
SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
DAMAGED = message(
    "The workbook is damaged or incomplete. Open it in a spreadsheet and save it again."
)


def part_names(data: bytes) -> list[str]:
    """The names in an archive. There are none if the data is no archive, or a damaged one."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return archive.namelist() if data.startswith(SIGNATURES) else []
    except Exception:  # A damaged archive fails in many ways.
        return []


def unpacked(data: bytes, limits: Limits) -> list[tuple[str, bytes]]:
    """Each file's name and content."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            check(len(parts), MOST_PARTS, "parts")
            check(sum(p.file_size for p in parts), limits.unpacked_bytes, "unpacked")
            return [(p.filename, _content(archive, p)) for p in parts if not p.is_dir()]
    except InputError:
        raise
    except Exception as error:
        raise InputError(DAMAGED) from error


def packed(parts: Iterable[tuple[str, bytes]]) -> bytes:
    """An archive without compression. Its files may share a name."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts:
            archive.NameToInfo.pop(name, None)  # Otherwise a repeated name prints a warning.
            archive.writestr(zipfile.ZipInfo(name), content)
    return file.getvalue()


def _content(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or part.flag_bits & 1:
        raise InputError(
            message("The archive has a password, or is packed in an unusual way. Unpack it.")
        )
    # A read without a size would inflate all of a part that understates its own.
    probe = copy(part)
    probe.file_size += 1
    with archive.open(probe) as file:
        content = file.read(probe.file_size)
    if len(content) != part.file_size:
        raise zipfile.BadZipFile(part.filename)
    return content
