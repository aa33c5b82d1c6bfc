"""`manage.py import_poll`: restore an export, without an upload's limit on its size."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import CommandError, CommandParser

from allocation import InputError
from allocation.formats import ChoiceNeeded, Options, Reading, read
from allocation.management.base import ExactCommand
from fairvote.polls.limits import EXPORT_FILE
from fairvote.polls.operations import restore_export
from fairvote.server import database

# Each earlier result repeats the ratings, so only the poll's own limits bound the file.
ANY_EXPORT = replace(EXPORT_FILE, file_bytes=sys.maxsize)
PROBLEMS_SHOWN = 3


class Command(ExactCommand):
    help = "Bring back a poll or a whole group from its JSON export, and print the organizer link."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the export, however large")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        reading = _read(file)
        database.prepare()
        try:
            with database.explained():
                restored = restore_export(reading)
        except ValidationError as error:
            problems = [
                f"{field}: {each}" for field, found in error.message_dict.items() for each in found
            ]
            raise CommandError(f"{file}: {' '.join(problems[:PROBLEMS_SHOWN])}") from error
        for note in restored.notes:
            self.stdout.write(note)
        what = "group" if reading.group else "poll"
        self.stdout.write(f"The {what} is restored, and all its links are new.")
        if not settings.SITE_URL:
            self.stdout.write("If `serve` prints another address, use that in the link.")
        site = settings.SITE_URL or "http://127.0.0.1:8000"
        self.stdout.write(f"Organizer link: {site}{restored.poll.organizer_url}")


def _read(file: Path) -> Reading:
    try:
        reading = read(file.read_bytes(), file.name, Options(), ANY_EXPORT)
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
    except ChoiceNeeded as error:
        # An export leaves nothing to choose, unless its bytes were changed.
        raise CommandError(f"{file} is not a poll's JSON export in UTF-8.") from error
    except InputError as error:
        raise CommandError(f"{file}: {error}") from error
    if reading.export is None:
        raise CommandError(f"{file} is not a poll's JSON export. Upload a table on the home page.")
    return reading
