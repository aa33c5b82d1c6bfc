"""Write a language's catalogue, django.po, and compile it to django.mo."""

import re
from pathlib import Path

import django
import polib
from django.conf import global_settings
from django.utils.translation import to_locale

from fairvote import settings

from .sources import ROOT, Key, Source

#: A message with one of these contexts is stored or typed back, so it must hold nothing invisible.
EXACT_CONTEXTS = ("money", "name to store", "text to type")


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
    catalogue.clear()
    for message in sorted(messages.values(), key=lambda each: (each.text, each.context or "")):
        entry = earlier.get(message.key)
        if entry is None or entry.msgid_plural != message.plural:
            entry = polib.POEntry(
                msgctxt=message.context, msgid=message.text, msgid_plural=message.plural
            )
        if message.plural:
            forms = range(plural_count(catalogue))
            entry.msgstr_plural = {form: entry.msgstr_plural.get(form, "") for form in forms}
        entry.comment, entry.occurrences = message.note, [(message.file, "")]
        catalogue.append(entry)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(str(catalogue), "utf-8", newline="\n")
    path.with_suffix(".mo").write_bytes(compiled(path))


def compiled(path: Path) -> bytes:
    """In a language that runs right to left, each placeholder is isolated as `<bdi>` would be.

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
