"""Several files in one archive, such as one export for each member, read as one table."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from allocation.errors import InputError
from allocation.formats.common.archives import part_names, unpacked
from allocation.formats.common.names import first_spellings, key, listing, numbered, quote
from allocation.formats.common.numbers import FINE, UNRATED, in_steps
from allocation.formats.common.options import OPTIONS, ChoiceNeeded, check
from allocation.formats.common.types import Context, Format, Reading, Settings
from allocation.messages import counted, message, number

MOST_FILES = 100
_TABLE = re.compile(r"(?!__MACOSX/)(.*/)?[^./][^/]*\.(csv|tsv|txt|xlsx|xls|ods|zip)", re.I)
#: Letterboxd's archive has these two, among files that would count the same ratings again.
_LETTERBOXD = {"ratings.csv", "watched.csv"}

#: Reads one file's content, given its name and the context of the whole.
Reader = Callable[[bytes, str, Context], Reading]


def is_table(name: str) -> bool:
    return bool(_TABLE.fullmatch(name))


def archive_format(read_one: Reader) -> Format[bytes]:
    def read(data: bytes, context: Context) -> Reading:
        files = _files(data, context.name, context)
        check(len(files), MOST_FILES, "files")
        readings = []
        for name, content in files:
            try:
                readings.append(read_one(content, name, context))
            except ChoiceNeeded as question:
                raise ChoiceNeeded(_within(name, question), *question.choices) from None
            except InputError as error:
                raise InputError(_within(name, error)) from None
            for note in readings[-1].notes:
                context.note(_within(name, note.text), *note.choices)
            context.limits.check_sheet(0, sum(np.size(r.ratings.values) for r in readings))
        return _merged(readings, context)

    return Format(
        name="zip",
        label=message("several files, one for each member"),
        noun="several files",
        extensions=("zip",),
        options=OPTIONS.keys(),
        takes=bytes,
        recognizes=lambda data: any(map(is_table, part_names(data))),
        read=read,
    )


def _within(file: str, sentence: object) -> str:
    return message("In %(file)s: %(sentence)s", file=quote(file), sentence=sentence)


def _files(
    data: bytes, name: str, context: Context, *, is_inner: bool = False
) -> list[tuple[str, bytes]]:
    parts = [(part, content) for part, content in unpacked(data, context.limits) if is_table(part)]
    if dict(parts).keys() >= _LETTERBOXD:
        return [(f"{name}/ratings.csv", dict(parts)["ratings.csv"])]
    if is_inner:
        raise InputError(
            message("%(text)s is an archive within an archive. Unpack it first.", text=quote(name))
        )
    # Every file may be a workbook or an archive, so they share the limit on unpacking.
    packed = sum(bool(part_names(content)) for _, content in parts)
    context.limits = replace(
        context.limits, unpacked_bytes=context.limits.unpacked_bytes // max(packed, 1)
    )
    return [
        file
        for part, content in parts
        for file in (
            _files(content, part, context, is_inner=True)
            if part.lower().endswith(".zip")
            else [(part, content)]
        )
    ]


def _merged(readings: Sequence[Reading], context: Context) -> Reading:
    if any(each.export or each.ratings.costs or each.ratings.questions for each in readings):
        raise InputError(
            message("Only plain tables of ratings can be read together. Send this file alone.")
        )
    members = numbered([member for each in readings for member in each.ratings.members])
    names = _item_names(readings)
    items = {name: j for j, name in enumerate(dict.fromkeys(n for own in names for n in own))}
    context.limits.check_table(len(members), len(items))
    tables, tops = [], set()
    for reading, own in zip(readings, names, strict=True):
        ratings = reading.ratings
        values = np.asarray(ratings.values, np.int64) * (FINE // ratings.unit)
        tables.append(np.full((len(values), len(items)), UNRATED, np.int64))
        rated = True if ratings.rated is None else ratings.rated
        tables[-1][:, [items[name] for name in own]] = np.where(rated, values, UNRATED)
        tops.add(next((top for top in (1, 5, 10) if values.max() <= top * FINE), 100))
    if len(tops) > 1:
        context.note(
            message(
                "The files seem to have scales up to %(list)s. They were kept.",
                list=listing(sorted(tops)),
            )
        )
    if len(readings) > 1:
        shared = sum(count > 1 for count in Counter(n for own in names for n in own).values())
        context.note(
            counted(
                shared,
                "Items were matched by name. %(count)s of %(number)s are in several files.",
                count=number(shared),
                number=number(len(items)),
            )
        )
    return context.reading(in_steps(members, list(items), np.vstack(tables)), Settings())


def _item_names(readings: Sequence[Reading]) -> list[list[str]]:
    """Each file's items. A title that stands for several works gets each one's year or author."""
    versions = [
        each.versions
        if len(each.versions) == len(each.ratings.items)
        else [(item, "") for item in each.ratings.items]
        for each in readings
    ]
    known = {(key(title), key(detail)) for own in versions for title, detail in own if detail}
    counts, unified = Counter(title for title, _ in known), first_spellings(key)
    return [
        numbered(
            [
                unified(f"{title} ({detail})" if detail and counts[key(title)] > 1 else title)
                for title, detail in own
            ]
        )
        for own in versions
    ]
