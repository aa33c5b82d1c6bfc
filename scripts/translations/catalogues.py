"""Write a language's catalogue, django.po, and compile it to django.mo."""

import re
from functools import cache
from pathlib import Path

import django
import polib
from django.conf import global_settings
from django.utils.translation import to_locale

from fairvote import settings

from .sources import ROOT, Key, Source

#: A message with one of these contexts is stored or typed back, so it must hold nothing invisible.
EXACT_CONTEXTS = ("money", "name to store", "text to type")
#: Two English texts that are less alike than this are not taken for versions of one message.
LEAST_LIKENESS = 0.45


def languages() -> dict[str, Path]:
    """The catalogue of each language but English."""
    return {
        code: ROOT / "fairvote/locale" / to_locale(code) / "LC_MESSAGES/django.po"
        for code, _name in settings.LANGUAGES
        if code != settings.LANGUAGE_CODE
    }


def load(path: Path) -> polib.POFile:
    """A new catalogue takes its rule for plurals from Django's own in that language."""
    if path.exists():
        return polib.pofile(path.read_text("utf-8"), wrapwidth=0)
    locale, catalogue = path.parts[-3], polib.POFile(wrapwidth=0)
    djangos = Path(django.__file__).parent.joinpath("conf/locale", *path.parts[-3:])
    catalogue.metadata = {
        "Language": locale,
        "Content-Type": "text/plain; charset=UTF-8",
        "Plural-Forms": polib.pofile(djangos).metadata["Plural-Forms"],
    }
    return catalogue


def key_of(entry: polib.POEntry) -> Key:
    return entry.msgctxt, entry.msgid


def plural_count(catalogue: polib.POFile) -> int:
    return int(re.findall(r"nplurals=(\d+)", catalogue.metadata["Plural-Forms"])[0])


def update(path: Path, messages: dict[Key, Source]) -> None:
    """Sorted by their English, and without line numbers, entries change only with their text."""
    catalogue = load(path)
    earlier = {key_of(entry): entry for entry in catalogue if not entry.obsolete}
    vanished = [old for key, old in earlier.items() if key not in messages and any(_forms(old))]
    catalogue.clear()
    for message in sorted(messages.values(), key=lambda each: (each.text, each.context or "")):
        old = earlier.get(message.key) or _most_alike(message, vanished)
        catalogue.append(_entry(message, old, plural_count(catalogue)))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(str(catalogue), "utf-8", newline="\n")
    path.with_suffix(".mo").write_bytes(compiled(path))


def _entry(message: Source, old: polib.POEntry | None, plurals: int) -> polib.POEntry:
    """A translation of other English is kept as fuzzy, and records the English it was made for."""
    entry = polib.POEntry(msgctxt=message.context, msgid=message.text, msgid_plural=message.plural)
    entry.comment, entry.occurrences = message.note, [(message.file, "")]
    forms = _forms(old) if old else [""]
    if message.plural:
        entry.msgstr_plural = dict(enumerate((forms + [""] * plurals)[:plurals]))
    else:
        entry.msgstr = forms[0]
    if old and any(forms):
        entry.tcomment = old.tcomment
        was_edited = old.fuzzy and old.previous_msgid
        made_for = (
            (old.previous_msgctxt, old.previous_msgid, old.previous_msgid_plural or None)
            if was_edited
            else (*key_of(old), old.msgid_plural or None)
        )
        if made_for != (*message.key, message.plural or None):
            entry.flags = ["fuzzy"]
            entry.previous_msgctxt, entry.previous_msgid, entry.previous_msgid_plural = made_for
        elif not was_edited:
            entry.flags = old.flags
    return entry


def _forms(entry: polib.POEntry) -> list[str]:
    return [text for _, text in sorted(entry.msgstr_plural.items())] or [entry.msgstr]


def _most_alike(message: Source, entries: list[polib.POEntry]) -> polib.POEntry | None:
    def likeness(entry: polib.POEntry) -> float:
        new, old = _trigrams(message.text), _trigrams(entry.msgid)
        return 2 * len(new & old) / (len(new) + len(old))

    alike = [entry for entry in entries if likeness(entry) >= LEAST_LIKENESS]
    return max(alike, key=lambda e: (likeness(e), e.msgctxt == message.context), default=None)


@cache
def _trigrams(text: str) -> set[str]:
    """Placeholders lose their names, which often change when a message moves."""
    padded = f" {re.sub(r'%[(][^)]*[)][a-z]|%%', '%', text).lower()} "
    return {padded[start : start + 3] for start in range(len(padded) - 2)}


def compiled(path: Path) -> bytes:
    """Fuzzy entries are left out, so that their readers get English.

    In a language that runs right to left, each placeholder is isolated as `<bdi>` would be.
    Otherwise a Latin name would drag the punctuation and numbers beside it out of their order.
    """
    catalogue = load(path)
    if path.parts[-3].partition("_")[0] in global_settings.LANGUAGES_BIDI:
        for entry in catalogue:
            if entry.msgctxt not in EXACT_CONTEXTS:
                entry.msgstr = _isolated(entry.msgstr)
                entry.msgstr_plural = {n: _isolated(t) for n, t in entry.msgstr_plural.items()}
    return catalogue.to_binary()


def _isolated(text: str) -> str:
    return re.sub(r"%\(\w+\)s", "\N{FIRST STRONG ISOLATE}\\g<0>\N{POP DIRECTIONAL ISOLATE}", text)
