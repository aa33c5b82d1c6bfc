from typing import Any

from django.core.management import BaseCommand, CommandParser


class ExactCommand(BaseCommand):
    """A command that refuses abbreviated flags, which a flag added later could make ambiguous."""

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)
