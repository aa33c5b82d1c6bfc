"""The choices that a reader offers about one row or column. `shown` is how its label names it."""

from allocation.formats.common.options import Choice
from allocation.formats.tables.table import Column
from allocation.messages import message


def ignore_row(row: int | str, shown: object = None) -> Choice:
    return Choice("ignore", str(row), message("Leave out row %(row)s", row=shown or row))


def keep_row(row: int | str) -> Choice:
    return Choice("keep", str(row), message("Read row %(row)s too", row=row))


def ignore_column(column: Column, shown: object = None) -> Choice:
    label = message("Leave out column %(column)s", column=shown or column)
    return Choice("ignore", column.letter, label)


def keep_column(column: Column) -> Choice:
    label = message("Read column %(column)s as ratings", column=column)
    return Choice("keep", column.letter, label)
