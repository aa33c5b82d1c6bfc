"""Tables as people save them: CSV, pasted cells and workbooks, in any of three layouts."""

from allocation.formats.reading import Context, Reading, Settings
from allocation.formats.tables.delimited import delimited_rows
from allocation.formats.tables.grid import read_grid
from allocation.formats.tables.header import split_table
from allocation.formats.tables.layout import settle_layout
from allocation.formats.tables.pairs import read_pairs
from allocation.formats.tables.rows import Row
from allocation.formats.tables.table import Source
from allocation.formats.tables.workbook import workbook_rows


def read_delimited(text: str, context: Context) -> Reading:
    return _read(delimited_rows(text, context), "csv", context)


def read_workbook(data: bytes, context: Context) -> Reading:
    return _read(workbook_rows(data, context), "xlsx", context)


def _read(rows: list[Row], source: Source, context: Context) -> Reading:
    table = split_table(rows, source, context)
    settle_layout(table, context)
    reader = read_pairs if context.options.layout == "one-rating-a-row" else read_grid
    return context.reading(source, reader(table, context), Settings(title=table.title))
