"""The web server: waitress, sized for a crowd, and stopped without dropping a request."""

import gc
import json
import select
import socket
import sys
import time
from contextlib import suppress
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import create_server
from waitress.task import ErrorTask
from waitress.utilities import Error, RequestEntityTooLarge, RequestHeaderFieldsTooLarge

from fairvote.security.response_headers import CONTENT_SECURITY_POLICY

# Each save waits for its commit in a thread, so this also limits how many can share one.
THREADS = 16
# A browser keeps up to six connections open.
MAX_CONNECTIONS = 4000
# Without poll(), select() watches 512 sockets on Windows and 1,024 elsewhere.
MAX_CONNECTIONS_WITHOUT_POLL = 500
FINISH_SECONDS = 30
# At Python's own threshold, garbage is collected every few requests, while most are still in hand.
OBJECTS_A_COLLECTION = 10_000
# A turn of waitress's loop looks at every open connection, which takes about a tenth of this.
REST_SECONDS_A_CONNECTION = 10e-6
# This is above the limits on forms and files, so most oversized requests get a clearer refusal.
MAX_BODY_BYTES = 101 * 10**6


class WebServer:
    def __init__(self, application: Any, listener: socket.socket) -> None:
        self._stops = 0
        self._sockets: dict[int, Any] = {}
        server: Any = create_server(
            application,
            map=self._sockets,
            sockets=[listener],
            threads=THREADS,
            connection_limit=make_room_for_connections(),
            recv_bytes=2**17,  # A turn reads this much of an upload.
            max_request_body_size=MAX_BODY_BYTES,
            # Our middleware reads a proxy's headers, so that all WSGI servers act alike.
            clear_untrusted_proxy_headers=False,
        )
        server.channel_class = Channel
        self._server = server

    def stop(self) -> None:
        """Ask `run` to end, even from a signal handler. A second call drops unfinished requests."""
        self._stops += 1

    def run(self) -> None:
        """Serve until stopped, then finish the requests in hand, which waitress's `run` drops."""
        gc.freeze()  # What is loaded by now stays, so the collector need not go through it again.
        gc.set_threshold(OBJECTS_A_COLLECTION)
        while not self._stops:
            self._turn()
        wasyncore.dispatcher.close(self._server)  # Close only the listener; threads need the rest.
        end = time.monotonic() + FINISH_SECONDS
        while self._server.active_channels and self._stops == 1 and time.monotonic() < end:
            self._turn()
            for channel in list(self._server.active_channels.values()):
                if not (channel.request or channel.requests or channel.total_outbufs_len):
                    channel.handle_close()

    def _turn(self) -> None:
        """Read what has arrived, then rest, so that the threads get most of the processor.

        They send their answers themselves. Without the rest, the loop would turn several times for
        each request. A turn accepts only one connection, so there is no rest while more may wait.
        """
        before = len(self._sockets)
        wasyncore.loop(timeout=0.2, use_poll=True, map=self._sockets, count=1)
        if len(self._sockets) <= before:
            time.sleep(before * REST_SECONDS_A_CONNECTION)


def make_room_for_connections() -> int:
    """Raises the limit on open files as far as is needed and allowed, and says how many fit."""
    if sys.platform == "win32":
        return MAX_CONNECTIONS_WITHOUT_POLL
    import resource

    # A large request or answer takes a temporary file beside its socket.
    wanted = 2 * MAX_CONNECTIONS
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < wanted:
        with suppress(OSError, ValueError):
            allowed = min(wanted, hard) if hard >= 0 else wanted
            resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
            soft = allowed
    most = MAX_CONNECTIONS if hasattr(select, "poll") else MAX_CONNECTIONS_WITHOUT_POLL
    return min(most, soft * 3 // 4) if soft >= 0 else most


class _Refusal(Error):
    def __init__(self, cause: Error, detail: str, *, as_json: bool) -> None:
        super().__init__(json.dumps({"detail": detail}) if as_json else detail)
        self.code, self.reason = cause.code, cause.reason
        self.media_type = "application/json" if as_json else "text/plain; charset=utf-8"

    def to_response(self, ident: str | None = None) -> Any:
        headers = [
            ("Content-Type", self.media_type),
            ("Content-Security-Policy", CONTENT_SECURITY_POLICY),
            ("X-Content-Type-Options", "nosniff"),
            ("Cache-Control", "no-store"),
        ]
        return f"{self.code} {self.reason}", headers, self.body.encode()


class _ErrorTask(ErrorTask):
    def execute(self) -> None:
        request: Any = self.request
        detail = request.error.body
        if isinstance(request.error, RequestEntityTooLarge):
            detail = f"The body is over {MAX_BODY_BYTES:,} bytes."
        elif isinstance(request.error, RequestHeaderFieldsTooLarge):
            detail = f"The headers are over {self.channel.adj.max_request_header_size:,} bytes."
        in_api = getattr(request, "path", "").startswith("/api/")
        request.error = _Refusal(request.error, detail, as_json=in_api)
        super().execute()


class Channel(HTTPChannel):
    """A connection on which waitress's own errors get our headers, and are JSON in the API."""

    error_task_class = _ErrorTask
