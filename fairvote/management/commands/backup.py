"""`manage.py backup`: copy the database to one file, whether or not it is being served."""

import sqlite3
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from allocation.management.base import ExactCommand
from fairvote.server import database
from fairvote.server.backups import drafts, postgres, sqlite


class Command(ExactCommand):
    help = "Copy the database to a new file, for `restore`. It is safe while serving."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", help="a new file, or a folder in which to make a dated one")

    def handle(self, *args: Any, path: str, **options: Any) -> None:
        database.require(current=False)
        engine = sqlite if database.is_sqlite() else postgres
        target = Path(path).absolute()
        with database.explained():
            try:
                if target.is_dir() or path.endswith(("/", "\\")):
                    target /= drafts.dated("fairvote", engine.SUFFIX)
                    # Not its parents, which may be a disk that is not mounted.
                    target.parent.mkdir(mode=0o700, exist_ok=True)
                engine.back_up(target)
            except OSError as error:
                raise CommandError(f"Cannot write to {target.parent}: {error.strerror}.") from error
            except sqlite3.OperationalError as error:
                raise CommandError(f"Cannot back up to {target.parent}: {error}.") from error
        self.stdout.write(f"Backed up to {target}")
