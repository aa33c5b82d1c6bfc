"""Bring each catalogue up to date with the source, compile it, and list what it still needs."""

import argparse
import sys

from .catalogues import languages, update
from .checks import problems
from .sources import extract, with_notes

MOST_SHOWN = 30


def main() -> None:
    known = languages()
    parser = argparse.ArgumentParser(prog="python -m scripts.translations", description=__doc__)
    parser.add_argument("language", nargs="*", help=f"any of {', '.join(known)}; by default, all")
    parser.add_argument("--check", action="store_true", help="change no file")
    arguments = parser.parse_args()
    if unknown := set(arguments.language) - known.keys():
        parser.error(f"{min(unknown)} is not among LANGUAGES in fairvote/settings.py")
    messages, is_whole = with_notes(extract()), True
    for language in arguments.language or known:
        if not arguments.check:
            update(known[language], messages)
        found = problems(known[language], messages)
        print(f"{language}: {len(messages):,} messages, {len(found):,} to put right")
        for problem in found[:MOST_SHOWN]:
            print(f"  {problem}")
        is_whole &= not found
    sys.exit(not is_whole)


main()
