"""The readers' options as flags, and their notes and choices as lines on a terminal."""

import shlex
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from allocation.errors import InputError
from allocation.formats import Choice, Note, Options, Reading
from allocation.formats.common.names import quote
from allocation.formats.common.options import OPTIONS
from allocation.management.terminal import printable

FORMATS = {
    "csv": "text",
    "xlsx": "a workbook",
    "pabulib": "a Pabulib election",
    "preflib": "a PrefLib election",
    "export": "a poll's export",
}
CHOICES_IN_A_NOTE = 2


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


def file_options(flags: dict[str, Any]) -> Options:
    options = Options()
    for name in OPTIONS:
        for value in flags[name] or ():
            options = options.choose(name, value)
    return options


def read_as(reading: Reading) -> str:
    options = reading.options
    details = [
        options.encoding,
        options.separator and f"{options.separator}-separated",
        f"sheet {quote(options.sheet)}" if options.sheet and reading.format == "xlsx" else None,
        options.layout and options.layout.replace("-", " "),
    ]
    shown = ", ".join(filter(None, details))
    return printable(f"Read as {FORMATS[reading.format]}: {shown}.")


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
