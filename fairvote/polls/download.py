"""A poll's export as a file to save."""

from django.http import JsonResponse
from django.utils.text import slugify

from .models import Poll
from .operations import export_poll


def file_stem(poll: Poll) -> str:
    return slugify(poll.title)[:60] or "poll"


def export_response(poll: Poll) -> JsonResponse:
    return JsonResponse(
        export_poll(poll),
        json_dumps_params={"ensure_ascii": False},
        headers={"Content-Disposition": f'attachment; filename="{file_stem(poll)}.json"'},
    )
