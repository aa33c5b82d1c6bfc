"""`manage.py serve`: prepare the database, then run the web server until it is stopped."""

import errno
import os
import socket
import sys
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandError, CommandParser
from django.core.management.color import supports_color
from django.core.wsgi import get_wsgi_application
from django.db import connection

from allocation.management.base import ExactCommand
from fairvote import shutdown
from fairvote.polls.worker.supervisor import worker_alongside
from fairvote.server import database, lan
from fairvote.server.command_line import to_paste
from fairvote.server.webserver import WebServer
from fairvote.sqlite.write_ahead_log import empty_log


class Command(ExactCommand):
    help = "Create or update the database, then serve fairvote until Ctrl-C."
    requires_system_checks = []  # They are run once the port is taken.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--port", type=int, default=8000, help="default 8000; 0 finds a free one"
        )
        reach = parser.add_mutually_exclusive_group()
        reach.add_argument(
            "--lan",
            action="store_true",
            dest="on_lan",
            help="let phones on this network join, and print a QR code; not encrypted",
        )
        reach.add_argument(
            "--host",
            default="127.0.0.1",
            help="the address to listen on; by default only this computer can connect",
        )
        parser.add_argument(
            "--no-worker",
            action="store_true",
            help="leave long solves and deadlines to `worker` processes that you start",
        )

    def handle(
        self, *args: Any, host: str, port: int, on_lan: bool, no_worker: bool, **options: Any
    ) -> None:
        addresses = _lan_addresses() if on_lan else []
        listener = _listen("0.0.0.0" if on_lan else host, port)
        if addresses:
            lan.adopt(addresses[0], listener.getsockname()[1])
        database.prepare()
        self.check()
        greeting = [
            *_whereabouts(listener),
            *(_invitation(addresses) if on_lan else []),
            "Press Ctrl-C to stop.",
        ]
        connection.close()
        server = WebServer(get_wsgi_application(), listener)
        shutdown.on_stop(server.stop)
        with nullcontext() if no_worker else worker_alongside():
            self.stdout.write("\n".join(greeting))
            self.stdout.flush()
            server.run()
        empty_log()  # The threads' connections are still open, so SQLite would not do it now.


def _lan_addresses() -> list[str]:
    """None are needed where FAIRVOTE_SITE_URL says which to use."""
    if settings.SITE_URL.startswith("https:"):
        raise CommandError("--lan serves plain HTTP, but FAIRVOTE_SITE_URL starts with https://.")
    if settings.SITE_URL:
        return []
    if addresses := lan.addresses():
        return addresses
    raise CommandError(
        "This computer has no IPv4 address on any network. Connect it, or leave out --lan."
    )


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"--port must be from 0 to 65535, not {port}.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:  # The second is for a name that cannot be encoded.
        code = getattr(error, "errno", None)
        if code in (errno.EADDRINUSE, errno.EACCES):
            reason = f"{os.strerror(code)}. Try another --port."
            raise CommandError(f"Cannot listen on port {port}: {reason}") from error
        raise CommandError(f"--host must be an address of this computer, not {host!r}.") from error


def _whereabouts(listener: socket.socket) -> list[str]:
    host, port = listener.getsockname()[:2]
    local = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    lines = [
        f"fairvote is running at {settings.SITE_URL or local}/",
        f"Data folder: {settings.DATA_DIR}",
    ]
    if not settings.SITE_URL and host not in ("127.0.0.1", "::1"):
        lines.append("Set FAIRVOTE_SITE_URL to the address that others will open, or use --lan.")
    if not database.is_sqlite() and "FAIRVOTE_SECRET_KEY" not in os.environ:
        lines.append("If other machines use this database, give all one FAIRVOTE_SECRET_KEY.")
    if not User.objects.filter(is_superuser=True).exists():
        lines.append(f"To see every group at /admin/, run: {to_paste('createsuperuser')}")
    return lines


def _invitation(addresses: list[str]) -> list[str]:
    encoding = sys.stdout.encoding or "ascii"
    lines = [
        lan.qr_code(f"{settings.SITE_URL}/", encoding, in_color=supports_color()),
        f"Phones on this network can scan the code, or open {settings.SITE_URL}/",
        "Traffic is not encrypted, so use a network that you trust.",
        "If phones cannot connect, let the port through this computer's firewall.",
    ]
    for other in addresses[1:]:
        url = settings.SITE_URL.replace(addresses[0], other)
        lines.append(f"If they are on the network of {other}, set FAIRVOTE_SITE_URL={url}")
    return lines
