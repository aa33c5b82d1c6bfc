"""`solve --save`: the ratings and the result as a spreadsheet. No file is ever overwritten."""

import os
from argparse import ArgumentTypeError
from pathlib import Path

from allocation.errors import InputError
from allocation.formats import write_csv, write_xlsx
from allocation.ratings import Ratings
from allocation.report import Report


def new_file(text: str) -> Path:
    """Checked before the search, which may be long."""
    path = Path(text)
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise ArgumentTypeError(f"must end in .csv or .xlsx, unlike {text!r}")
    if os.path.lexists(path):
        raise ArgumentTypeError(f"{text!r} exists already")
    if not os.access(path.parent, os.W_OK):
        raise ArgumentTypeError(f"the folder of {text!r} is missing or cannot be written to")
    return path


def save(path: Path, ratings: Ratings, report: Report) -> None:
    content = write_csv(ratings) if path.suffix.lower() == ".csv" else write_xlsx(ratings, report)
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from error
