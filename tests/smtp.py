"""A real SMTP server on loopback, which can be down, refuse, hang or hang up."""

import asyncio
import re
import socket
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.smtp import SMTP

SENDER = "vote@example.org"
HANG, HANG_UP = "hang", "hang up"


class MailServer:
    def __init__(self, loop, implicit_tls, options):
        self._loop, self._implicit_tls, self._options = loop, implicit_tls, options
        # Until `start`, the port is ours and refuses every connection.
        self.socket = socket.socket()
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        self.url = f"smtp://127.0.0.1:{self.port}?from={SENDER}&tls=off"
        self.listener = None
        #: The messages that were taken, and every recipient that was tried.
        self.inbox, self.tried = [], []
        #: What to do at "MAIL", "RCPT" or "DATA", or at one recipient: a reply, HANG or HANG_UP.
        self.trouble = {}
        self.is_hanging = False

    def start(self):
        def session():
            return SMTP(self, hostname="localhost", loop=self._loop, **self._options)

        opening = self._loop.create_server(session, sock=self.socket, ssl=self._implicit_tls)
        self.listener = asyncio.run_coroutine_threadsafe(opening, self._loop).result()

    def to(self, address):
        return [message for message in self.inbox if message.recipients == [address]]

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return await self._reply(server, "MAIL")

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.tried.append(address)
        envelope.rcpt_tos.append(address)
        return await self._reply(server, address if address in self.trouble else "RCPT")

    async def handle_DATA(self, server, session, envelope):
        if self.trouble.get("DATA") in (None, HANG, HANG_UP):
            message = message_from_bytes(envelope.content, policy=policy.default)
            message.recipients, message.raw = envelope.rcpt_tos, envelope.content
            message.text = message.get_content().replace("\r\n", "\n")
            message.links = re.findall(r"https?://\S+", message.text)
            self.inbox.append(message)
        return await self._reply(server, "DATA")

    async def _reply(self, server, step):
        while self.trouble.get(step) == HANG:
            self.is_hanging = True
            await asyncio.sleep(0.05)
        if self.trouble.get(step) == HANG_UP:
            server.transport.abort()
        return self.trouble.get(step, "250 OK")

    async def close(self):
        (self.listener or self.socket).close()
        sessions = asyncio.all_tasks() - {asyncio.current_task()}
        for session in sessions:
            session.cancel()
        await asyncio.gather(*sessions, return_exceptions=True)


@contextmanager
def mail_server(*, down=False, implicit_tls=None, **options):
    """The options are those of aiosmtpd's `SMTP`."""
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    server = MailServer(loop, implicit_tls, options)
    try:
        if not down:
            server.start()
        yield server
    finally:
        asyncio.run_coroutine_threadsafe(server.close(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


def site_with_mail(smtp):
    """The flags and the variables for `serving`. The site's URL needs its port in advance."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    variables = {"FAIRVOTE_SITE_URL": f"http://127.0.0.1:{port}", "FAIRVOTE_MAIL_URL": smtp.url}
    return ("--port", str(port)), variables
