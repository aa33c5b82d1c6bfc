"""The API's parsers of request bodies, and its choice of JSON whatever the Accept header says."""

from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser, JSONParser, MultiPartParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from fairvote.polls.limits import EXPORT_FILE, POLL_FILE

from .errors import TooLarge

# The room that a multipart body gets beyond its file, for boundaries and other fields.
ENVELOPE_BYTES = 100_000


class ShallowJSONParser(JSONParser):
    def parse(self, stream: IO[Any], *args: Any, **kwargs: Any) -> Any:
        try:
            # JSON is UTF-8, so the request's own charset is not passed on.
            return super().parse(stream, parser_context={"encoding": "utf-8"})
        except RecursionError:
            raise ParseError(_("The JSON is nested too deeply.")) from None
        except ParseError as error:
            if "set_int_max_str_digits" in str(error):  # Python's advice, meant for programmers.
                raise ParseError(_("The JSON holds a number with too many digits.")) from None
            raise


class ExportParser(BaseParser):
    """Passes an export on as bytes for its own reader, and allows it more than other bodies."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], *args: Any, **kwargs: Any) -> Any:
        if len(content := stream.read(EXPORT_FILE.file_bytes + 1)) > EXPORT_FILE.file_bytes:
            raise TooLarge(EXPORT_FILE.file_bytes)
        return content


class FileParser(MultiPartParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        length = (parser_context or {})["request"].META["CONTENT_LENGTH"]
        if int(length) > POLL_FILE.file_bytes + ENVELOPE_BYTES:
            raise TooLarge(POLL_FILE.file_bytes)
        return super().parse(stream, media_type, parser_context)


class IgnoreAccept(DefaultContentNegotiation):
    """Ignore Accept: a route has one format, and a client that asks for CSV still needs errors."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
