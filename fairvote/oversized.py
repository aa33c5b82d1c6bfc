"""waitress refuses a huge or broken request before Django sees it. These are its answers."""

import json
from typing import Any

from waitress.channel import HTTPChannel
from waitress.task import ErrorTask
from waitress.utilities import Error, RequestEntityTooLarge, RequestHeaderFieldsTooLarge

from fairvote.middleware import CONTENT_SECURITY_POLICY

# Above the limits on forms and files, so that most oversized requests get a clearer refusal.
MAX_BODY_BYTES = 32 * 10**6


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
    error_task_class = _ErrorTask
