"""`manage.py solve`: pick from a file of ratings. It touches no database and no data folder."""

import io
import json
import math
import os
import sys
from argparse import ArgumentTypeError
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from allocation import InputError, PublicGoods, solve
from allocation.explain import explain
from allocation.formats import read_table
from allocation.management.summary import summary
from allocation.management.terminal import printable
from allocation.management.watching import watching
from allocation.report import report
from allocation.rules import DEFAULT_RULE, RULES

INTERRUPTED = 130


class Command(BaseCommand):
    help = "Pick the K fairest items from a CSV file with a row a member and a column an item."
    requires_system_checks = ()
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath"),
        *("--traceback", "--no-color", "--force-color"),
    }

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="the ratings; an empty cell counts as 0")
        parser.add_argument("--k", type=int, required=True, help="how many items to pick")
        parser.add_argument(
            "--rule",
            choices=RULES,
            default=DEFAULT_RULE,
            metavar="R",
            help=f"one of {', '.join(RULES)}; default {DEFAULT_RULE}",
        )
        parser.add_argument(
            "--time-limit",
            type=_seconds,
            metavar="S",
            help="stop searching after S seconds and print the best found; so does Ctrl-C",
        )
        parser.add_argument(
            "--compare",
            type=_seconds,
            default=0,
            metavar="S",
            help="spend up to S more seconds on looking for a tie and on the other rules' picks",
        )
        parser.add_argument("--json", action="store_true", help="print JSON instead of a table")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        try:
            self._print(self._answer(file, options))
        except InputError as error:
            raise CommandError(printable(f"{file}: {error}")) from error
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=INTERRUPTED) from None

    def _answer(self, file: str, options: dict[str, Any]) -> str:
        ratings = read_table(file)
        for note in ratings.notes:
            self.stderr.write(f"Note: {note}", self.style.WARNING)
        k, items, limit = options["k"], len(ratings.items), options["time_limit"]
        if not 1 <= k <= items:
            raise InputError(f"--k is {k}, but it must be from 1 to {items}, the number of items.")
        instance = PublicGoods(ratings.values, k)
        with watching(limit) as progress:
            result = solve(instance, options["rule"], time_limit=limit, progress=progress)
        explanation = explain(instance, result, time_limit=options["compare"])
        answer = report(ratings, instance, result, explanation)
        if options["json"]:
            return json.dumps({**answer, "notes": ratings.notes}, indent=2)
        return "\n".join(summary(answer, items=items))

    def _print(self, text: str) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            # A name that the terminal's encoding lacks must not cost the whole answer.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            self.stdout.write(text)
            self.stdout.flush()
        except BrokenPipeError:
            # The reader, such as `head`, has had enough. Python flushes once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise ArgumentTypeError(f"must be a number of seconds above 0, not {text!r}")
    return seconds
