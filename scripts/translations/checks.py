"""What is wrong with a catalogue: whatever would show English, break a page or lose a value."""

import gettext
import re
from collections import Counter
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
    shares = form_shares(catalogue)
    for key, message in messages.items():
        faults = entry_problems(entries[key], message, shares) if key in entries else ["missing"]
        found += [f"{fault}: {message.text!r}" for fault in faults]
    binary = path.with_suffix(".mo")
    if not binary.exists() or binary.read_bytes() != compiled(path):
        found.insert(0, "the compiled file is stale")
    return found


def form_shares(catalogue: polib.POFile) -> list[int]:
    """How many of the numbers up to 200 take each plural form."""
    rule = gettext.c2py(catalogue.metadata["Plural-Forms"].partition("plural=")[2].strip("; "))
    counts = Counter(map(rule, range(200)))
    return [counts[form] for form in range(plural_count(catalogue))]


def entry_problems(entry: polib.POEntry, message: Source, shares: list[int]) -> Iterator[str]:
    forms = [entry.msgstr_plural.get(n, "") for n in range(len(shares))]
    if entry.msgid_plural != message.plural:
        yield "its English plural has changed"
    elif not any(forms if message.plural else entry.msgstr):
        yield "not translated"
    elif entry.fuzzy:
        yield "fuzzy"
    elif not message.plural:
        yield from _text_problems(entry.msgstr, message, may_omit_count=False)
    elif not all(map(str.strip, forms)) or len(entry.msgstr_plural) != len(shares):
        yield f"needs {len(shares)} plural forms"
    else:
        for form, share in zip(forms, shares, strict=True):
            # A form for just one or two numbers may spell them out, as "one book" does.
            yield from _text_problems(form, message, may_omit_count=share <= 2)


def _text_problems(text: str, message: Source, *, may_omit_count: bool) -> Iterator[str]:
    if not text.strip():
        yield "not translated"
        return
    english, own = [message.text, message.plural or message.text], _placeholders(text)
    needed = _placeholders(english[-1])
    if may_omit_count:
        needed -= {f"%({message.counter})s", f"%({message.counter})d"}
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
