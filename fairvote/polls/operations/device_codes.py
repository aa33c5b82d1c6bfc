"""Moving to a second device with a short code, which works once and only for a few minutes."""

import re
import secrets
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from fairvote.polls.models import DeviceCode, Group, Member
from fairvote.polls.models.locks import Refused, group_locked
from fairvote.polls.policy import ORGANIZER, Viewer

# No letter or digit here looks like another. Ten of them are about 49 bits.
ALPHABET, LENGTH = "23456789ABCDEFGHJKMNPQRSTVWXYZ", 10
LIFETIME = timedelta(minutes=10)


def new_device_code(group: Group, viewer: Viewer) -> str:
    """A code for the viewer's own link. It replaces their earlier code."""
    member = viewer.as_stored()
    code = "".join(secrets.choice(ALPHABET) for _place in range(LENGTH))
    with group_locked(group):
        if member and not group.members.filter(pk=member.pk, token=member.token).exists():
            raise Refused(_("This link no longer works."))
        drop_device_codes(group, member)
        expires_at = timezone.now() + LIFETIME
        DeviceCode.objects.create(
            digest=_digest(code), group=group, member=member, expires_at=expires_at
        )
    return f"{code[:5]}-{code[5:]}"


def use_device_code(code: str) -> tuple[Group, Viewer]:
    """Whose link the code stands for."""
    valid = DeviceCode.objects.filter(digest=_digest(code), expires_at__gt=timezone.now())
    found = valid.select_related("group", "member").first()
    if found is None or not valid.delete()[0]:
        message = _("This code is wrong, used or too old. Get a new one on your first device.")
        raise ValidationError({"code": message})
    return found.group, Viewer(found.member) if found.member else ORGANIZER


def drop_device_codes(group: Group, member: Member | None) -> None:
    DeviceCode.objects.filter(group=group, member=member).delete()


def drop_old_device_codes() -> None:
    if (old := DeviceCode.objects.filter(expires_at__lte=timezone.now())).exists():
        old.delete()


def _digest(code: str) -> str:
    typed = re.sub("[^A-Z0-9]", "", code.upper())
    return salted_hmac("device-code", typed, algorithm="sha256").hexdigest()
