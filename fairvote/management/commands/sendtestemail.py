"""In place of Django's `sendtestemail`, which knows nothing of FAIRVOTE_MAIL_URL."""

from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from allocation.management.base import ExactCommand
from fairvote.mail_server import PLAIN_ADDRESS
from fairvote.polls.mail import smtp
from fairvote.polls.mail.wording import from_the_site


class Command(ExactCommand):
    help = "Send one message at once, to check FAIRVOTE_MAIL_URL."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("address")

    def handle(self, *args: Any, address: str, **options: Any) -> None:
        if not settings.MAIL:
            raise CommandError("FAIRVOTE_MAIL_URL is not set.")
        if not PLAIN_ADDRESS.fullmatch(address):
            raise CommandError(f"Give one address, such as ana@example.org, not {address!r}.")
        email = from_the_site(address, "A test", f"{settings.SITE_URL} can send mail.\n", {})
        try:
            with smtp.connected() as connection:
                connection.offer(email)
                connection.transfer(email)
        except smtp.Failure as failure:
            raise CommandError(f"Sending failed: {failure}") from failure
        self.stdout.write("The mail server has taken the message.")
