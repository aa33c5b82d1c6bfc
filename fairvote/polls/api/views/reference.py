"""The API's reference: its OpenAPI schema, the export's JSON Schema, and Swagger UI."""

import json
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import translation
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.types import OpenApiTypes
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.formats import export_schema
from fairvote.polls.api.routes import ANYONE, OpenView, route
from fairvote.security.response_headers import CONTENT_SECURITY_POLICY


@cache
def openapi() -> Any:
    """The schema is for programmers, and is in English whoever asks for it first."""
    with translation.override(settings.LANGUAGE_CODE):
        schema = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
        return json.loads(JSONRenderer().render(schema))  # This spells out any lazy text.


class OpenApi(OpenView):
    @route("read_schema", ANYONE, "Read this OpenAPI schema", {200: OpenApiTypes.OBJECT})
    def get(self, request: Request) -> Response:
        return Response(openapi())


class ExportSchema(OpenView):
    @route("read_export_schema", ANYONE, "Read an export's JSON Schema", {200: OpenApiTypes.OBJECT})
    def get(self, request: Request) -> Response:
        return Response(export_schema())


@require_safe
def viewer(request: HttpRequest) -> HttpResponse:
    response = render(request, "api.html")
    # Swagger UI's style sheet holds its icons as data: URLs.
    response["Content-Security-Policy"] = f"{CONTENT_SECURITY_POLICY}; img-src 'self' data:"
    return response
