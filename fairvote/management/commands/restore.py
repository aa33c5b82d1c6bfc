"""`manage.py restore`: fill an empty place from a backup. It never replaces a database."""

from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from allocation.management.base import ExactCommand
from fairvote.server import database
from fairvote.server.backups import postgres, sqlite


class Command(ExactCommand):
    help = "Fill a new data folder, or an empty PostgreSQL database, from a file made by `backup`."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the backup")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        engine, other = (sqlite, postgres) if database.is_sqlite() else (postgres, sqlite)
        try:
            with file.open("rb") as backup:
                start = backup.read(100)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
        if start.startswith(other.MAGIC):
            advice = "Set" if other is postgres else "Unset"
            raise CommandError(f"{file} is a backup of {other.NAME}. {advice} DATABASE_URL.")
        if not start.startswith(engine.MAGIC):
            raise CommandError(f"{file} is not a backup. For a poll's export, use `import_poll`.")
        with database.explained(), database.alone():
            engine.restore(file.absolute())
        self.stdout.write(f"Restored into {database.place()}. Start `serve` to use it.")
