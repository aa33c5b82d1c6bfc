"""A stand-in for Arabic that writes each English message in Cyrillic letters.

Any Latin word that is left on a page was never marked, whatever state the real catalogues are in.
"""

import re
from functools import cache
from string import ascii_letters

from scripts.translations import catalogues
from scripts.translations.sources import extract

LETTERS = str.maketrans(ascii_letters, "".join(map(chr, range(0x410, 0x410 + 52))))
KEPT = r"(%\(\w+\)\w|\{\w+\}|<[^<>]*>|&\w+;)"

messages = cache(extract)


def pseudo(text):
    parts = re.split(KEPT, text)
    return "".join(part if n % 2 else part.translate(LETTERS) for n, part in enumerate(parts))


def write_catalogue(folder):
    path = folder / "ar/LC_MESSAGES/django.po"
    catalogues.update(path, messages())
    catalogue = catalogues.load(path)
    for entry in catalogue:
        if entry.msgid_plural:
            entry.msgstr_plural = dict.fromkeys(entry.msgstr_plural, pseudo(entry.msgid_plural))
            entry.msgstr_plural[1] = pseudo(entry.msgid)
        else:
            entry.msgstr = entry.msgid if entry.msgctxt == "date format" else pseudo(entry.msgid)
    catalogue.save(path)
    path.with_suffix(".mo").write_bytes(catalogues.compiled(path))
    return folder
