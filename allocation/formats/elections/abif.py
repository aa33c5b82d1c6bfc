"""ABIF, the Aggregated Ballot Information Format.

Each ballot is a count and a preference, which is ranked as in "3: A>B=C" or rated as in
"2: A/5, B/2". A line such as "=A:[Apple pie]" gives a name, and one in braces gives details.
"""

import re
from itertools import accumulate

import numpy as np

from allocation.errors import InputError
from allocation.formats.common.names import quote, tidy
from allocation.formats.common.numbers import fine_value
from allocation.formats.common.ranks import borda_points
from allocation.formats.common.types import Context, Format, Reading, Settings
from allocation.formats.elections.counted_ballots import (
    blank_ballots,
    for_each_voter,
    numbered_lines,
)
from allocation.messages import message

_NAME = r"""\[[^\]]*\]|"(?:[^"\\]|\\.)*"|[^\W\d][\w-]*"""
_END = r"\s*(?:#.*)?"
_COUNT = re.compile(r"([0-9]{1,15})\s*[:*]\s*")
_ENTRY = re.compile(rf"({_NAME})(?:\s*/\s*([0-9.]{{1,20}}))?\s*(?:([>=,])\s*|(?:#.*)?$)")
_DECLARATION = re.compile(rf"(?:=\s*)?({_NAME})\s*:\s*({_NAME}){_END}")
_TITLE = re.compile(rf'\{{\s*"?title"?\s*:\s*({_NAME})')
_SIGNS = re.compile(
    r"^(?:=\w+ ?: ?\[|[0-9]+ ?[:*] ?(?:\[[^\]\r\n]{1,200}\]|[^\W\d][\w-]*) ?(?:>|/[0-9]|=[\[\w]))",
    re.M,
)

#: A candidate's token, their rating if they have one, and the sign that follows.
Entry = tuple[str, str, str]


def read_abif(text: str, context: Context) -> Reading:
    context.limits.check_sheet(0, text.count(">") + text.count("="))
    title, names, ballots = "", dict[str, str](), list[tuple[int, int, list[Entry]]]()
    for number, line in numbered_lines(text, context):
        if found := _COUNT.match(line):
            ballots.append((number, int(found[1]), _entries(line, found.end(), number)))
        elif found := _DECLARATION.fullmatch(line):
            # An early version of the format put the name first.
            token, name = found.group(2, 1) if line.startswith("[") else found.group(1, 2)
            names[_plain(token)] = _plain(name)
        elif found := _TITLE.match(line):
            title = _plain(found[1])
        elif not line.startswith(("#", "{")):
            raise _bad_line(number, line)
    named = (names.get(token, token) for *_, entries in ballots for token, *_ in entries)
    items = {name: j for j, name in enumerate(dict.fromkeys([*names.values(), *named]))}
    if "" in items:
        raise InputError(message("A candidate has an empty name."))
    counts = [count for _, count, _ in ballots]
    fine = blank_ballots(counts, len(items), context)
    is_rated = any(rating for *_, entries in ballots for _, rating, _ in entries)
    for row, (number, _, entries) in zip(fine, ballots, strict=True):
        columns = [items[names.get(token, token)] for token, *_ in entries]
        if len(set(columns)) < len(columns):
            raise InputError(message("Line %(line)s lists a candidate twice.", line=number))
        row[columns] = _ratings(entries, number) if is_rated else _ranks(entries)
    if not is_rated and not any(sign == ">" for *_, each in ballots for *_, sign in each):
        context.note(
            message("No ballot puts one candidate above another, so each that is listed gets 1.")
        )
        fine = np.where(fine > 0, fine_value("1"), fine)
    elif not is_rated:
        fine = borda_points(fine, context)
    return context.reading(for_each_voter(fine, counts, list(items)), Settings(title=title))


def _entries(line: str, position: int, number: int) -> list[Entry]:
    entries = []
    while position < len(line) and line[position] != "#":
        if not (found := _ENTRY.match(line, position)):
            raise _bad_line(number, line)
        entries.append((_plain(found[1]), found[2] or "", found[3] or ""))
        position = found.end()
    return entries


def _ratings(entries: list[Entry], line: int) -> list[int]:
    values = []
    for token, rating, _ in entries:
        if not rating:
            raise InputError(
                message(
                    "Line %(line)s gives %(text)s no rating, although the file has ratings.",
                    line=line,
                    text=quote(token),
                )
            )
        try:
            values.append(fine_value(rating))
        except InputError as fault:
            raise InputError(
                message(
                    "Line %(line)s has the rating %(text)s, which %(fault)s.",
                    line=line,
                    text=quote(rating),
                    fault=fault,
                )
            ) from None
    return values


def _ranks(entries: list[Entry]) -> list[int]:
    """Only ">" starts a lower rank. A comma states no order."""
    return list(accumulate((sign == ">" for *_, sign in entries), initial=1))[:-1]


def _plain(token: str) -> str:
    if token.startswith('"'):
        return tidy(re.sub(r"\\(.)", r"\1", token[1:-1]))
    return tidy(token[1:-1]) if token.startswith("[") else token


def _bad_line(number: int, line: str) -> InputError:
    return InputError(
        message(
            "Line %(line)s is %(text)s, and not a ballot such as '3: A>B=C'.",
            line=number,
            text=quote(line),
        )
    )


ABIF = Format(
    name="abif",
    label="ABIF",
    noun="an ABIF election",
    extensions=("abif",),
    options={"encoding"},
    takes=str,
    recognizes=lambda start: re.match(r"[#{=\[]|[0-9]+ ?[:*]", start) and _SIGNS.search(start),
    read=read_abif,
)
