"""PrefLib's rankings (.soc, .soi, .toc, .toi) and categories (.cat).

After a header of "# FIELD: value" lines, each line is a count and a preference: "13: 1, {4, 3}, 2".
"""

import re
from collections import Counter

from allocation.errors import InputError
from allocation.formats.common.names import key, listing, quote, tidy
from allocation.formats.common.numbers import UNRATED, fine_value
from allocation.formats.common.ranks import borda_points
from allocation.formats.common.types import Context, Format, Reading, Settings
from allocation.formats.elections.counted_ballots import (
    blank_ballots,
    for_each_voter,
    numbered_lines,
)
from allocation.formats.tables.cells import given_marks
from allocation.messages import MadeUpName, counted, joined, message

DATA_TYPES = ("cat", "soc", "soi", "toc", "toi")

_LINE = re.compile(r"(\d{1,15})\s*:(.*)", re.A | re.S)
_TIE = re.compile(r"\{([^{}]*)\}")
# Look for a fault: a pattern for the whole list would need memory for each of its numbers.
_NO_LIST = re.compile(r"[^\d\s,]|\d\s+\d|\A\s*,|,\s*(?:,|\Z)", re.A)


def read_preflib(text: str, context: Context) -> Reading:
    header, lines = _parts(text, context)
    data_type = header.get("DATA TYPE", "").lower() or context.extension
    if data_type not in DATA_TYPES:
        raise InputError(
            message(
                "The DATA TYPE is %(text)s, and not one of %(list)s.",
                text=quote(data_type),
                list=", ".join(DATA_TYPES),
            )
        )
    counts = [count for _, count, _ in lines]
    if not sum(counts):
        raise InputError(message("The file holds no preferences."))
    alternatives = _named(header, "ALTERNATIVE", "NUMBER ALTERNATIVES", context)
    fine = blank_ballots(counts, len(alternatives), context)
    context.check_count(header, "NUMBER VOTERS", sum(counts))
    columns = {number: column for column, number in enumerate(alternatives)}
    scores = _category_scores(header, context) if data_type == "cat" else None
    for row, (line, _, preference) in zip(fine, lines, strict=True):
        groups = _groups(preference, columns, line)
        values = _ranks(groups, len(columns), data_type, line) if scores is None else scores
        if len(groups) != len(values):
            raise InputError(
                counted(
                    len(groups),
                    "Line %(line)s has %(count)s categories, and the header %(number)s.",
                    line=line,
                    count=len(groups),
                    number=len(values),
                )
            )
        row[[column for group in groups for column in group]] = [
            value for group, value in zip(groups, values, strict=True) for _ in group
        ]
    fine = borda_points(fine, context) if scores is None else fine
    ratings = for_each_voter(fine, counts, list(alternatives.values()))
    return context.reading(ratings, Settings(title=header.get("TITLE", "")))


def _parts(text: str, context: Context) -> tuple[dict[str, str], list[tuple[int, int, str]]]:
    """The header's fields, and each later line's number, count and preference."""
    header: dict[str, str] = {}
    lines = []
    for number, line in numbered_lines(text, context):
        if line.startswith("#"):
            field, colon, value = map(tidy, line[1:].partition(":"))
            if colon and header.setdefault(field.upper(), value) != value:
                raise InputError(
                    message(
                        "Line %(line)s gives %(text)s a second value.",
                        line=number,
                        text=quote(field),
                    )
                )
        elif not header:
            raise InputError(
                message(
                    "Line %(line)s comes before PrefLib's header of lines such as '# DATA TYPE: "
                    "soc'. The older format without it cannot be read.",
                    line=number,
                )
            )
        elif (match := _LINE.fullmatch(line.removesuffix(",").rstrip())) and _is_preference(
            match[2]
        ):
            lines.append((number, int(match[1]), match[2]))
        else:
            raise InputError(
                message(
                    "Line %(line)s is %(text)s, and not a count and a preference such as '3: 1, "
                    "{2, 4}'.",
                    line=number,
                    text=quote(line),
                )
            )
    return header, lines


def _is_preference(text: str) -> bool:
    """Whether it is a list of numbers, in which a list in braces may stand for a number."""
    return not any(map(_NO_LIST.search, [_TIE.sub(" 0 ", text), *_TIE.findall(text)]))


def _named(header: dict[str, str], kind: str, count: str, context: Context) -> dict[str, str]:
    """The alternatives or the categories, in the order of their numbers, which are the keys."""
    names = {
        int(match[1]): name
        for field, name in header.items()
        if (match := re.fullmatch(rf"{kind} NAME ([0-9]{{1,9}})", field))
    }
    if not names:
        raise InputError(
            message("The header has no line such as '# %(kind)s NAME 1: ...'.", kind=kind)
        )
    context.check_count(header, count, len(names))
    return {str(n): names[n] or MadeUpName(f"{kind.capitalize()} {n}") for n in sorted(names)}


def _category_scores(header: dict[str, str], context: Context) -> list[int]:
    """Each category's points. The first is the best, and a lone category means approval."""
    names = list(_named(header, "CATEGORY", "NUMBER CATEGORIES", context).values())
    marks = given_marks(context.options)
    if unknown := marks.keys() - set(map(key, names)):
        raise InputError(
            message(
                "There is no category %(text)s: only %(list)s.",
                text=quote(min(unknown)),
                list=listing(map(quote, names)),
            )
        )
    top = max(1, len(names) - 1)
    scores = [marks.get(key(name), str(top - rank)) for rank, name in enumerate(names)]
    pairs = (
        joined(quote(name), " = ", score or 0) for name, score in zip(names, scores, strict=True)
    )
    context.note(message("Categories were read as points: %(list)s.", list=listing(pairs)))
    return [fine_value(score) if score else UNRATED for score in scores]


def _groups(preference: str, columns: dict[str, int], line: int) -> list[list[int]]:
    numbers = [
        [single] if single else tied.replace(",", " ").split()
        for single, tied in re.findall(r"(\d+)|\{([^}]*)\}", preference)
    ]
    listed = Counter(number for group in numbers for number in group)
    for number, times in listed.items():
        if number not in columns:
            raise InputError(
                message(
                    "Line %(line)s lists alternative %(alternative)s, which the header does not "
                    "name.",
                    line=line,
                    alternative=quote(number),
                )
            )
        if times > 1:
            raise InputError(
                message(
                    "Line %(line)s lists alternative %(alternative)s twice.",
                    line=line,
                    alternative=number,
                )
            )
    return [[columns[number] for number in group] for group in numbers]


def _ranks(groups: list[list[int]], alternatives: int, data_type: str, line: int) -> list[int]:
    if data_type.startswith("s") and any(len(group) > 1 for group in groups):
        raise InputError(
            message(
                "Line %(line)s has a tie, which the data type %(data_type)s does not allow.",
                line=line,
                data_type=data_type,
            )
        )
    if data_type.endswith("c") and sum(map(len, groups)) < alternatives:
        raise InputError(
            message(
                "Line %(line)s leaves out an alternative, which the data type %(data_type)s does "
                "not allow.",
                line=line,
                data_type=data_type,
            )
        )
    return list(range(1, len(groups) + 1))


PREFLIB = Format(
    name="preflib",
    label="PrefLib",
    noun="a PrefLib election",
    extensions=DATA_TYPES,
    options={"encoding", "mark", "miscount"},
    takes=str,
    recognizes=re.compile("(?=#).*?# ?(DATA TYPE:|ALTERNATIVE NAME )", re.I | re.S).match,
    read=read_preflib,
)
