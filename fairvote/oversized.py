"""waitress refuses a huge body before Django sees it. For the API, that refusal is JSON too."""

import json
from typing import Any

from waitress.channel import HTTPChannel
from waitress.task import ErrorTask
from waitress.utilities import RequestEntityTooLarge

# Above the limits on forms and files, so that most oversized requests get a clearer refusal.
MAX_BODY_BYTES = 32 * 10**6


class _TooLarge(RequestEntityTooLarge):
    def to_response(self, ident: str | None = None) -> Any:
        body = json.dumps({"detail": f"The body is over {MAX_BODY_BYTES:,} bytes."}).encode()
        return f"{self.code} {self.reason}", [("Content-Type", "application/json")], body


class _ErrorTask(ErrorTask):
    def execute(self) -> None:
        request: Any = self.request
        if isinstance(request.error, RequestEntityTooLarge) and request.path.startswith("/api/"):
            request.error = _TooLarge("")
        super().execute()


class Channel(HTTPChannel):
    error_task_class = _ErrorTask
