from typing import Any

from django.core.management import BaseCommand, CommandParser


class ExactCommand(BaseCommand):
    """Takes no abbreviated flag, which a flag added later could make ambiguous."""

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)
