"""`manage.py worker`: solve what is too slow for a request, and close polls at their deadline."""

from typing import Any

from django.core.management import CommandError, CommandParser

from allocation.management.base import ExactCommand
from fairvote.polls.worker.main_loop import DEFAULT_JOBS, Worker
from fairvote.server import database

MAX_JOBS = 64


class Command(ExactCommand):
    help = "Run long solves and deadlines until Ctrl-C. `serve` starts a worker by itself."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--jobs",
            type=int,
            default=DEFAULT_JOBS,
            help=f"how many to solve at once, each on one core; default {DEFAULT_JOBS}",
        )

    def handle(self, *args: Any, jobs: int, **options: Any) -> None:
        if not 1 <= jobs <= MAX_JOBS:
            raise CommandError(f"--jobs must be from 1 to {MAX_JOBS}, not {jobs}.")
        database.prepare()
        Worker(jobs).run(self._announce)

    def _announce(self) -> None:
        self.stdout.write("The worker is running. Press Ctrl-C to stop.")
        self.stdout.flush()
