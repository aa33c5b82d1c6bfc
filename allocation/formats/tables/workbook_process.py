"""A script that turns a workbook's cells into text. workbook_rows.py runs it as a process.

The parser makes room for a sheet's whole rectangle, and ends its process if it cannot. A tiny file
with one far cell must not end a server, so this runs apart and under a cap on memory. To start
quickly, it imports nothing of fairvote's.

Its arguments are the limits on bytes of memory and on cells, and its input is the workbook. It
writes, with `marshal`, each sheet's name, whether it is visible, its size and its rows.
"""

import gc
import io
import marshal
import re
import sys
from contextlib import suppress

DECIMALS = 9
ESCAPE = re.compile("\ufdd0(?![dD][89a-fA-F])([0-9A-Fa-f]{4})")


class Texts(dict[object, str]):
    """A sheet repeats few values, so each is turned into text once."""

    def __missing__(self, value: object) -> str:
        if isinstance(value, float):
            # A spreadsheet shows 15 digits, and so 0.3 where 0.1 + 0.2 left a speck more.
            is_exact = value == round(value, DECIMALS)
            text = repr(value).removesuffix(".0") if is_exact else f"{value:.15g}"
        elif isinstance(value, str):
            text = ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
        else:
            text = str(value).removesuffix(" 00:00:00")
        self[value] = text
        return text


def main(memory: int, most_cells: int) -> None:
    gc.disable()
    with suppress(ImportError, ValueError, OSError):  # Windows has no such cap.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets, text = [], Texts().__getitem__
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (end + 1 for end in sheet.end or (-1, -1))
        rows = [
            # As a key, True is the same as 1.
            [str(value) if isinstance(value, bool) else text(value) for value in row]
            if bool in set(map(type, row))
            else list(map(text, row))
            for row in (
                sheet.to_python(skip_empty_area=False) if 0 < height * width <= most_cells else []
            )
        ]
        sheets.append(
            (text(about.name), about.visible == SheetVisibleEnum.Visible, height, width, rows)
        )
    sys.stdout.buffer.write(marshal.dumps(sheets))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
