"""`manage.py serve`: prepare the database, then run the web server until it is stopped."""

import shlex
import signal
import socket
import sys
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.core.wsgi import get_wsgi_application
from django.db import OperationalError
from waitress.server import create_server

from fairvote import data_folder
from fairvote.oversized import MAX_BODY_BYTES, Channel


class Command(BaseCommand):
    help = "Create or update the database, then serve fairvote until Ctrl-C."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--port", type=int, default=8000, help="default 8000; 0 finds a free one"
        )
        parser.add_argument(
            "--host",
            default="127.0.0.1",
            help="the address to listen on; by default only this computer can connect",
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        self._prepare_storage()
        listener = _listen(host, port)
        server: Any = create_server(
            get_wsgi_application(),
            sockets=[listener],
            threads=8,
            connection_limit=500,
            max_request_body_size=MAX_BODY_BYTES,
            url_scheme="https" if settings.SITE_URL.startswith("https:") else "http",
        )
        server.channel_class = Channel
        # waitress finishes the requests in hand on Ctrl-C, but has no handler for SIGTERM.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        self._announce(listener)
        server.run()

    def _prepare_storage(self) -> None:
        try:
            data_folder.create(settings.DATA_DIR)
            str(settings.SECRET_KEY)  # Generates it now, before threads could race to.
            call_command("migrate", interactive=False, verbosity=0)
        except OSError as error:
            raise CommandError(
                f"Cannot use the data folder {settings.DATA_DIR}: {error.strerror}. "
                "Set FAIRVOTE_DATA_DIR to another."
            ) from error
        except OperationalError as error:
            raise CommandError(f"Cannot open the database: {error}") from error

    def _announce(self, listener: socket.socket) -> None:
        host, port = listener.getsockname()[:2]
        local = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        self.stdout.write(f"fairvote is running at {settings.SITE_URL or local}/")
        self.stdout.write(f"Data folder: {settings.DATA_DIR}")
        if not settings.SITE_URL and host not in ("127.0.0.1", "::1"):
            self.stdout.write("Set FAIRVOTE_SITE_URL to the address that others will open.")
        if not User.objects.filter(is_superuser=True).exists():
            self.stdout.write(f"To see every group at /admin/, run: {_program()} createsuperuser")
        self.stdout.write("Press Ctrl-C to stop.")
        self.stdout.flush()


def _program() -> str:
    """How this process was started, which for a checkout needs its own Python."""
    script = sys.argv[0]
    return shlex.join([sys.executable, script] if script.endswith(".py") else [script])


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"--port must be from 0 to 65535, not {port}.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise CommandError(f"Cannot listen: {error.strerror}. Try another --port.") from error
