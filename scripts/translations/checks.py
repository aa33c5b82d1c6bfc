"""What is wrong with a catalogue: whatever would show English, break a page or lose a value."""

import gettext
import re
from collections.abc import Iterator
from pathlib import Path

import polib

from .catalogues import compiled, key_of, load, plural_count
from .sources import Key, Source

_PLACEHOLDER = re.compile(r"%%|(%\(\w+\)[a-z]|\{\w+\}|%)")
_TAG = re.compile(r"<[^<>]*>")
#: A translation reaches the page unescaped, and some stand inside an attribute.
_UNSAFE = '"<>'


def problems(path: Path, messages: dict[Key, Source]) -> list[str]:
    if not path.exists():
        return ["the catalogue is missing"]
    catalogue = load(path)
    entries = {key_of(entry): entry for entry in catalogue if not entry.obsolete}
    found = [f"no longer used: {key[1]!r}" for key in entries if key not in messages]
    uses = form_numbers(catalogue)
    for key, message in messages.items():
        faults = entry_problems(entries[key], message, uses) if key in entries else ["missing"]
        found += [f"{fault}: {message.text!r}" for fault in faults]
    binary = path.with_suffix(".mo")
    if not binary.exists() or binary.read_bytes() != compiled(path):
        found.insert(0, "the compiled file is stale")
    return found


def form_numbers(catalogue: polib.POFile) -> list[list[int]]:
    """For each plural form, the numbers below 200 that take it."""
    rule = gettext.c2py(catalogue.metadata["Plural-Forms"].partition("plural=")[2].strip("; "))
    return [[n for n in range(200) if rule(n) == form] for form in range(plural_count(catalogue))]


def entry_problems(entry: polib.POEntry, message: Source, uses: list[list[int]]) -> Iterator[str]:
    forms = [entry.msgstr_plural.get(n, "") for n in range(len(uses))]
    if entry.msgid_plural != message.plural:
        yield "its English plural has changed"
    elif not any(forms if message.plural else entry.msgstr):
        yield "not translated"
    elif entry.fuzzy:
        yield "fuzzy"
    elif not message.plural:
        yield from _text_problems(entry.msgstr, message, _placeholders(message.text))
    elif not all(map(str.strip, forms)) or len(entry.msgstr_plural) != len(uses):
        yield f"needs {len(uses)} plural forms"
    else:
        for form, numbers in zip(forms, uses, strict=True):
            yield from _text_problems(form, message, _needed(message, numbers))


def _needed(message: Source, numbers: list[int]) -> set[str]:
    """A form for just one or two numbers may spell them out, as "one book" does."""
    if len(numbers) > 2:
        return _placeholders(message.plural)
    english = message.text if 1 in numbers else message.plural
    return _placeholders(english) - {f"%({name}){to}" for name in message.counters for to in "sd"}


def _text_problems(text: str, message: Source, needed: set[str]) -> Iterator[str]:
    if not text.strip():
        yield "not translated"
        return
    english, own = [message.text, message.plural or message.text], _placeholders(text)
    if lacking := needed - own:
        yield f"lacks the placeholder {min(lacking)}"
    if extra := own.difference(*map(_placeholders, english)):
        yield f"has the unknown placeholder {min(extra)}"
    tags = _TAG.findall(text)
    if sorted(tags) not in (sorted(_TAG.findall(each)) for each in english) or not _nest(tags):
        yield "has other HTML tags"
    for char in _UNSAFE:
        if char in _TAG.sub("", text) and char not in _TAG.sub("", "".join(english)):
            yield f"has the character {char}, which is not safe in HTML"


def _placeholders(text: str) -> set[str]:
    """A lone percent sign counts too, since it would break a message that is filled in."""
    return set(_PLACEHOLDER.findall(text)) - {""}


def _nest(tags: list[str]) -> bool:
    opened: list[str] = []
    for tag in tags:
        name = re.split(r"\W", tag.strip("</>"))[0]
        if not tag.startswith("</"):
            opened += [name] * (name != "br")
        elif not opened or opened.pop() != name:
            return False
    return not opened
