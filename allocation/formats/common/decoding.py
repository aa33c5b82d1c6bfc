"""Find the encoding of a file, and decode it.

A short file in a legacy code page cannot be told from another by statistics. Windows-1252 is
assumed where it gives plausible words; otherwise the user picks from how a word reads in each.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress

from allocation.errors import InputError
from allocation.formats.common.names import quote
from allocation.formats.common.options import Choice, ChoiceNeeded
from allocation.formats.common.types import Context
from allocation.messages import joined, message

# UTF-32's mark starts with UTF-16's, and so comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = {
    "cp1252": message("Western"),
    "mac-roman": message("Western, Mac"),
    "cp850": message("Western, DOS"),
    "cp1250": message("Central European"),
    "cp1251": message("Cyrillic"),
    "cp1253": message("Greek"),
    "cp1254": message("Turkish"),
    "cp1255": message("Hebrew"),
    "cp1256": message("Arabic"),
    "cp1257": message("Baltic"),
    "cp874": message("Thai"),
    "cp932": message("Japanese"),
    "gb18030": message("Simplified Chinese"),
    "cp950": message("Traditional Chinese"),
    "cp949": message("Korean"),
}
SAMPLE_BYTES = 4096
SAMPLE_CHARACTERS = 10**6

_LETTER = "A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžŸ"
_FOREIGN = re.compile(
    # No Western word has three accents in a row, a sign among its letters, or a late capital.
    r"(?:(?![\xa0«»])[\xa0-\xff]){3}"
    rf"|[{_LETTER}][^\x00-\x7f\xa0{_LETTER}\u2019\u2013\u2014…\xb4·][{_LETTER}]"
    r"|[a-z][À-ÖØ-ÞŒŠŽŸ]"
    r"|[¤¦¨¬¯±³¶\xb8¹¼¾ƒ†‡\u02c6‰\u02dc]"
    rf"|[£¥©][{_LETTER}]"
)


def decode(data: bytes, context: Context) -> str:
    encoding = context.options.encoding or _marked(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if not isinstance(error, UnicodeDecodeError) or (b"\0" in data and not encoding):
            raise InputError(message("The file is neither text nor an .xlsx workbook.")) from None
        if encoding:
            raise InputError(
                message(
                    "Line %(line)s is not %(encoding)s text.",
                    line=_line(error, encoding),
                    encoding=encoding,
                )
            ) from None
        return _legacy(data, error, context)
    context.settle(encoding=encoding or "utf-8")
    return text


def _marked(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each digit and separator.
    start = data[:SAMPLE_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy(data: bytes, error: UnicodeDecodeError, context: Context) -> str:
    choices = list(_code_pages(_cell_at(data, error.start)))
    as_utf8 = data[:SAMPLE_CHARACTERS].decode("utf-8", "replace")
    faults = as_utf8.count("\ufffd")
    is_mixed = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - faults > faults
    with suppress(UnicodeDecodeError):
        text = data.decode("cp1252")
        if not is_mixed and not _FOREIGN.search(text, 0, SAMPLE_CHARACTERS):
            context.settle(encoding="cp1252")
            context.note(
                message(
                    "The file is not UTF-8. It was read as %(encoding)s.", encoding=choices[0].label
                ),
                *choices[1:],
            )
            return text
    line = _line(error, "utf-8")
    if is_mixed:
        raise ChoiceNeeded(
            message(
                "Line %(line)s is not UTF-8 text, although other parts seem to be. Type that line "
                "again, unless one of these encodings reads right.",
                line=line,
            ),
            *choices,
        )
    raise ChoiceNeeded(
        message("Line %(line)s is not UTF-8 text. Which encoding reads right?", line=line), *choices
    )


def _cell_at(data: bytes, position: int) -> bytes:
    """The text round a byte, up to separators, which no code page uses inside a character."""
    ends = rb'[,;\t\r\n"]'
    before = re.split(ends, data[max(0, position - SAMPLE_BYTES) : position])[-1]
    return before + re.split(ends, data[position : position + SAMPLE_BYTES])[0]


def _code_pages(sample: bytes) -> Iterator[Choice]:
    for encoding, script in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            text = sample.decode(encoding)
            # A long cell is shown from just before its first accent.
            start = max(0, next((i for i, c in enumerate(text) if not c.isascii()), 0) - 20)
            yield Choice(
                "encoding", encoding, joined(script, f" ({encoding}): ", quote(text[start:]))
            )


def _line(error: UnicodeDecodeError, encoding: str) -> int:
    before = error.object[: error.start].decode(encoding, "replace")
    return before.count("\n") + before.count("\r") - before.count("\r\n") + 1
