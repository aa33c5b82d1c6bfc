"""`manage.py prune`: delete example polls, expired logins and, if asked, groups out of use."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from django.contrib.sessions.models import Session
from django.core.management import CommandError, CommandParser
from django.db.models import QuerySet
from django.template.defaultfilters import pluralize
from django.utils import timezone

from allocation.management.base import ExactCommand
from fairvote.polls.models import Group, Poll
from fairvote.polls.operations import pruning
from fairvote.server import database

MAX_DAYS = 36_500


class Command(ExactCommand):
    help = "Delete example polls untouched for a day, and expired logins. It is safe while serving."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--older-than",
            type=int,
            metavar="DAYS",
            help="also delete every group, with its polls, in which nothing happened for that long",
        )
        parser.add_argument(
            "--dry-run", action="store_true", help="say what would go, and delete nothing"
        )

    def handle(self, *args: Any, older_than: int | None, dry_run: bool, **options: Any) -> None:
        if older_than is not None and not 1 <= older_than <= MAX_DAYS:
            raise CommandError(f"--older-than must be 1 to {MAX_DAYS:,} days, not {older_than}.")
        database.require(current=True)
        now = timezone.now()
        act: Callable[[QuerySet[Group]], tuple[int, int]] = _count if dry_run else pruning.prune
        say = partial(self._say, "Would delete" if dry_run else "Deleted")
        with database.explained():
            examples = pruning.abandoned_examples(now)
            say(_some(act(examples)[1], "example poll"))
            if older_than:
                old = pruning.idle_groups(now - timedelta(older_than)).exclude(pk__in=examples)
                groups, polls = act(old)
                idle = f"idle for {_some(older_than, 'day')}"
                say(f"{_some(polls, 'poll')} in {_some(groups, 'group')} {idle}")
                if dry_run:
                    for name in old.order_by("pk").values_list("name", flat=True):
                        self.stdout.write(f"  {name!r}")  # Which escapes a terminal's controls.
            expired = Session.objects.filter(expire_date__lt=now)
            say(_some(expired.count() if dry_run else expired.delete()[0], "expired session"))

    def _say(self, verb: str, what: str) -> None:
        self.stdout.write(f"{verb} {what}.")


def _count(groups: QuerySet[Group]) -> tuple[int, int]:
    return groups.count(), Poll.objects.filter(group__in=groups).count()


def _some(count: int, thing: str) -> str:
    return f"{count:,} {thing}{pluralize(count)}"
