"""The flags that read and save files, and a reading's notes and choices as lines to print."""

import os
import shlex
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from allocation.errors import InputError
from allocation.formats import Choice, Note, Options, Ratings, Reading
from allocation.formats.common.names import listing, quote
from allocation.formats.common.options import OPTIONS
from allocation.formats.registry import FORMATS, writers
from allocation.formats.tables.tool_exports import SHAPES
from allocation.management.terminal import printable
from allocation.report_types import Report

CHOICES_IN_A_NOTE = 2
NAMES_SHOWN = 8


def add_file_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (a message asks for these where needed)")
    for name, option in OPTIONS.items():
        group.add_argument(
            _flag(name),
            action="append",
            type=partial(_checked, name),
            metavar=option.placeholder or "|".join(option.values),
            help=option.help,
        )


def add_save_flag(parser: ArgumentParser) -> None:
    kinds = (
        f"{'with the result ' * writer.holds_result}to a new .{extension} file"
        for extension, writer in sorted(writers().items())
    )
    text = f"write the ratings {', or '.join(kinds)}"
    parser.add_argument("--save", type=_new_file, metavar="OUT", help=text)


def file_options(flags: dict[str, Any]) -> Options:
    options = Options()
    for name in OPTIONS:
        for value in flags[name] or ():
            options = options.choose(name, value)
    return options


def read_as(reading: Reading) -> Iterator[str]:
    """What was taken for members, for items and for nothing, so that a wrong reading shows."""
    options = reading.options
    found = next(each for each in FORMATS if each.name == reading.format)
    details = [
        next((f"in the shape of {s.label}" for s in SHAPES if s.name == reading.shape), None),
        options.encoding,
        options.separator and f"{options.separator}-separated",
        f"sheet {quote(options.sheet)}" if options.sheet and "sheet" in found.options else None,
        options.layout and options.layout.replace("-", " "),
    ]
    shown = ", ".join(filter(None, details))
    yield printable(f"Read as {found.noun}: {shown}." if shown else f"Read as {found.noun}.")
    if reading.export:
        return
    for what, names in ("Members", reading.ratings.members), ("Items", reading.ratings.items):
        yield printable(f"  {what} ({len(names):,}): {listing(map(quote, names), NAMES_SHOWN)}.")
    if overview := reading.overview:
        is_ranked = options.scale == "ranks"
        yield (
            "  The answers are ranks, and were turned into points."
            if is_ranked
            else "  Higher is better."
        )
        for what, roles in ("Columns", overview.columns), ("Rows", overview.rows):
            if gone := [place for place, role in roles.items() if role == "left out"]:
                yield f"  {what} left out: {listing(gone, 2 * NAMES_SHOWN)}."


def note_line(note: Note) -> str:
    flags = " or ".join(map(_typed, note.choices[:CHOICES_IN_A_NOTE]))
    return printable(f"Note: {note.text}" + (f" To change this, try {flags}" if flags else ""))


def choice_lines(choices: Sequence[Choice]) -> Iterator[str]:
    flags = [printable(_typed(choice)) for choice in choices]
    width = max(map(len, flags), default=0)
    for flag, choice in zip(flags, choices, strict=True):
        yield f"  {flag:{width}}  {printable(choice.label)}"


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _typed(choice: Choice) -> str:
    joint = "=" if choice.value.startswith("-") else " "
    return f"{_flag(choice.option)}{joint}{shlex.quote(choice.value)}"


def _checked(option: str, value: str) -> str:
    try:
        Options().choose(option, value)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None
    return value


def _new_file(text: str) -> Path:
    """The path is checked before the search, which may be long. No file is ever overwritten."""
    path = Path(text)
    if path.suffix[1:].lower() not in writers():
        endings = " or .".join(sorted(writers()))
        raise ArgumentTypeError(f"must end in .{endings}, unlike {text!r}")
    if os.path.lexists(path):
        raise ArgumentTypeError(f"{text!r} exists already")
    if not os.access(path.parent, os.W_OK):
        raise ArgumentTypeError(f"the folder of {text!r} is missing or cannot be written to")
    return path


def save(path: Path, ratings: Ratings, report: Report) -> None:
    content = writers()[path.suffix[1:].lower()].write(ratings, report)
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from error
