"""Tokens, the secrets that links carry, and a log formatter that hides them."""

import logging
import re
import secrets

TOKEN_LENGTH = 32
TOKEN_PATTERN = f"[0-9a-f]{{{TOKEN_LENGTH}}}"

# Shorter runs count too: a link that a chat app cut short is still most of a secret.
_LOOKS_SECRET = re.compile(f"[0-9a-f]{{{TOKEN_LENGTH // 2},}}", re.IGNORECASE)


def new_token() -> str:
    return secrets.token_hex(TOKEN_LENGTH // 2)


class RedactingFormatter(logging.Formatter):
    """Hides tokens wherever they turn up in a record: path, message or traceback."""

    def format(self, record: logging.LogRecord) -> str:
        return _LOOKS_SECRET.sub("[secret]", super().format(record))
