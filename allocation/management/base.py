from argparse import ArgumentTypeError
from typing import Any

from django.core.management import BaseCommand, CommandParser

MOST_DIGITS = 40


class ExactCommand(BaseCommand):
    """A command that refuses abbreviated flags, which a flag added later could make ambiguous."""

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)
        parser.register("type", int, whole_number)
        return parser


def whole_number(text: str) -> int:
    """Reads every flag of the type `int`."""
    if len(text) > MOST_DIGITS:
        raise ArgumentTypeError(f"must have at most {MOST_DIGITS} digits, not {len(text):,}")
    return int(text)
