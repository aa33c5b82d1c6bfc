"""A form that is held up before its view comes back in the refusal, ready to be sent again."""

from typing import Any

from django.http import HttpRequest

NOT_CARRIED = ("csrfmiddlewaretoken", "creation_key")


def resend_context(request: HttpRequest) -> dict[str, Any]:
    """For `resend.html`. A password is never written into a page, so its form is filled in anew."""
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name not in NOT_CARRIED
    ]
    if request.method != "POST" or any("password" in name for name, _value in fields):
        return {"can_resend": False}
    return {"can_resend": True, "carried": fields, "files": list(request.FILES.items())}
