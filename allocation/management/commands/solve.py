"""`manage.py solve`: pick from a file of ratings. It touches no database and no data folder."""

import gc
import io
import json
import math
import os
import sys
import time
from argparse import ArgumentTypeError
from dataclasses import asdict
from typing import Any

from django.core.management import CommandError, CommandParser

from allocation import InputError, solve
from allocation.explain import explain
from allocation.formats import ChoiceNeeded, Note, Reading, Settings, pose, read_files, verify
from allocation.formats.common.names import quote
from allocation.formats.export.verify import as_stored
from allocation.formats.registry import accepted
from allocation.instances.decisions import Instance
from allocation.management import file_flags
from allocation.management.base import ExactCommand
from allocation.management.model_flags import add_model_flags, chosen_settings, wanted_facts
from allocation.management.progress_bar import watching
from allocation.management.summary import summary
from allocation.management.terminal import printable
from allocation.ratings import Ratings
from allocation.report import report
from allocation.report_types import Report
from allocation.rules import DEFAULT_RULE, RULES

INTERRUPTED = 130
OBJECTS_BETWEEN_COLLECTIONS = 500_000
# An export gets as many seconds as a poll does to look for a tie and try the other rules.
EXPORT_COMPARE = 2
# The members' shares get this many seconds even if the search has used up the time limit.
LEAST_FOR_SHARES = 1


class Command(ExactCommand):
    help = "Make the fairest choice from a table of ratings, an election or a poll's export."
    requires_system_checks = ()
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath"),
        *("--traceback", "--no-color", "--force-color"),
    }

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help=accepted())
        parser.add_argument(
            "more", nargs="*", metavar="FILE", help="further files, such as one for each member"
        )
        add_model_flags(parser)
        parser.add_argument(
            "--rule",
            choices=RULES,
            metavar="R",
            help=f"one of {', '.join(RULES)}; default {DEFAULT_RULE}, or an export's own",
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
            metavar="S",
            help="spend up to S more seconds on looking for a tie and on the other rules' picks",
        )
        parser.add_argument(
            "--seed", type=int, metavar="N", help="shuffle the items, so that order wins no ties"
        )
        parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
        file_flags.add_save_flag(parser)
        file_flags.add_file_flags(parser)

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        thresholds = gc.get_threshold()
        # An election makes millions of objects that all stay, and Python would keep sifting them.
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        try:
            self._print(self._answer(file, options))
        except InputError as error:
            choices = error.choices if isinstance(error, ChoiceNeeded) else ()
            lines = [
                printable(str(error) if options["more"] else f"{file}: {error}"),
                *file_flags.choice_lines(choices),
            ]
            raise CommandError("\n".join(lines)) from error
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=INTERRUPTED) from None
        finally:
            gc.set_threshold(*thresholds)

    def _answer(self, file: str, options: dict[str, Any]) -> str:
        reading = read_files(
            [file, *options["more"]], file_flags.file_options(options), facts=wanted_facts(options)
        )
        for note in reading.notes:
            self.stderr.write(file_flags.note_line(note), self.style.WARNING)
        settings = chosen_settings(reading, options)
        if reading.settings.standing and not settings.standing:
            text = (
                f"The rule {settings.rule} cannot count the earlier rounds, so they are left out."
            )
            self.stderr.write(file_flags.note_line(Note(text)), self.style.WARNING)
        ratings, instance = pose(reading.ratings, settings)
        answer = _solved(reading, ratings, instance, settings, options)
        verdict = verify(reading, instance, answer) if settings == reading.settings else None
        if options["save"]:
            file_flags.save(options["save"], reading.ratings, answer)
        if options["json"]:
            shape = {"shape": reading.shape} if reading.shape else {}
            about = {
                "read_as": {"format": reading.format, **shape, **reading.options.given()},
                "notes": [note.text for note in reading.notes],
                "stored_result": verdict and asdict(verdict),
            }
            return _json({**answer, **about})
        lines = [*file_flags.read_as(reading), "", *summary(answer, ratings)]
        if verdict:
            lines += ["", printable(verdict.text)]
        elif reading.export and reading.export["result"]:
            lines += ["", "The stored result was not checked, since a flag changed its settings."]
        return "\n".join(lines)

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


def _solved(
    reading: Reading,
    ratings: Ratings,
    instance: Instance,
    settings: Settings,
    options: dict[str, Any],
) -> Report:
    rule, seed, limit = settings.rule or DEFAULT_RULE, settings.seed, options["time_limit"]
    start = time.monotonic()
    with watching(limit) as progress:
        result = solve(
            instance,
            rule,
            time_limit=limit,
            seed=seed,
            progress=progress,
            history=settings.standing,
        )
    result = as_stored(reading, instance, result) if settings == reading.settings else result
    compare = options["compare"] or (EXPORT_COMPARE if reading.export else 0)
    funded = settings.budget.funded if settings.kind == "budget" and settings.budget else None
    explanation = explain(
        instance,
        result,
        time_limit=compare,
        seed=seed,
        actual=funded or None,
        audit_limit=limit and max(limit - (time.monotonic() - start), LEAST_FOR_SHARES),
    )
    return report(ratings, instance, result, explanation)


def _json(answer: dict[str, Any]) -> str:
    """The answer as indented JSON. Each member gets one line, which is several times as quick."""
    rest = json.dumps({name: part for name, part in answer.items() if name != "members"}, indent=2)
    # Within a string, these quotation marks would be escaped.
    members = json.dumps(answer["members"])[1:-1].replace(', {"name": ', ',\n    {"name": ')
    return f'{rest[:-2]},\n  "members": [\n    {members}\n  ]\n}}'


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise ArgumentTypeError(f"must be a number of seconds above 0, not {quote(text)}")
    return seconds
