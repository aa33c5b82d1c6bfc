"""Handing messages to the SMTP server, and telling what a failure means for a message."""

import re
import smtplib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend

TIMEOUT_SECONDS = 30
LONGEST_LINE = 998
# The reply of a server that is about to hang up.
CLOSING = 421


class Failure(Exception):
    """Its text is fit for the log. A server's reply may name an address, so only codes are kept."""

    def __init__(self, error: OSError) -> None:
        #: The code of the server's reply, or 0 if it gave none.
        self.code, text = 0, f"{type(error).__name__}: {error}"
        if isinstance(error, smtplib.SMTPResponseException):
            status = re.match(r"(b['\"])?(\d\.\d+\.\d+) ", str(error.smtp_error))
            self.code = max(error.smtp_code, 0)
            text = f"the server answered {error.smtp_code} {status[2] if status else ''}".strip()
        super().__init__(text)

    @property
    def is_permanent(self) -> bool:
        return self.code >= 500


class Connection:
    """Django's backend sends in one step, and so cannot tell whether a failed message got out.

    If `offer` fails, it did not. If `transfer` fails without a reply, nobody can know.
    """

    def __init__(self, smtp: smtplib.SMTP) -> None:
        self._smtp = smtp

    def offer(self, email: EmailMessage) -> None:
        with _failures():
            self._smtp.ehlo_or_helo_if_needed()
            _expect(self._smtp.rset())
            options = ["BODY=8BITMIME"] if self._smtp.has_extn("8bitmime") else []
            _expect(self._smtp.mail(email.from_email, options))
            _expect(self._smtp.rcpt(email.to[0]))

    def transfer(self, email: EmailMessage) -> None:
        mime = email.message()
        # Otherwise the link in List-Unsubscribe is folded onto a line of its own.
        mime.policy = mime.policy.clone(max_line_length=LONGEST_LINE)
        content = mime.as_bytes(linesep="\r\n")  # type: ignore[call-arg]
        with _failures():
            _expect(self._smtp.data(content))


@contextmanager
def connected() -> Iterator[Connection]:
    server = settings.MAIL
    assert server
    backend = EmailBackend(
        host=server.host,
        port=server.port,
        username=server.username,
        password=server.password,
        use_tls=server.tls == "starttls",
        use_ssl=server.tls == "implicit",
        timeout=TIMEOUT_SECONDS,
    )
    try:
        with _failures():
            backend.open()
        assert backend.connection
        yield Connection(backend.connection)
    finally:
        with suppress(OSError):
            backend.close()


@contextmanager
def _failures() -> Iterator[None]:
    try:
        yield
    except OSError as error:  # The errors of smtplib and ssl are among these.
        raise Failure(error) from None


def _expect(reply: tuple[int, bytes]) -> None:
    if not 200 <= reply[0] < 300:
        raise smtplib.SMTPResponseException(*reply)
