"""Organizers' accounts: creating one, adding groups to it, and resetting its password by a code."""

import hashlib

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from fairvote.polls.limits import MAX_ORGANIZERS
from fairvote.polls.models import Group, RecoveryCode
from fairvote.polls.models.locks import Refused, group_locked
from fairvote.tokens import new_token


def add_organizer(group: Group, user: User) -> None:
    with group_locked(group):
        if group.organizers.exclude(pk=user.pk).count() >= MAX_ORGANIZERS:
            message = _("A group can be kept in %(limit)d accounts. Remove one first.")
            raise Refused(message % {"limit": MAX_ORGANIZERS})
        group.organizers.add(user)


def create_account(group: Group, user: User) -> str:
    """Store a new user as an organizer of `group`, and give their recovery code.

    Being staff opens the admin site. It grants no permission beyond one's own groups.
    """
    try:
        with group_locked(group):
            user.is_staff = True
            user.save()
            add_organizer(group, user)
            return new_recovery_code(user)
    except IntegrityError:
        raise ValidationError({"username": _("That username has just been taken.")}) from None


def remove_organizer(group: Group, user: User) -> None:
    with group_locked(group):
        group.organizers.remove(user)


def new_recovery_code(user: User) -> str:
    """Replace the user's recovery code. Only its hash is stored, so it can be shown only now."""
    code = new_token()
    RecoveryCode.objects.update_or_create(user=user, defaults={"digest": _digest(code)})
    return code


def reset_password(username: str, code: str, password: str) -> tuple[User, str]:
    """Set a password by a recovery code, and issue the next code. Codes are too long to guess."""
    with transaction.atomic():
        codes = RecoveryCode.objects.select_for_update().select_related("user")
        found = codes.filter(
            user__username__iexact=username, user__is_active=True, digest=_digest(code)
        ).first()
        if found is None:
            raise ValidationError({"code": _("This is not the recovery code of that username.")})
        found.user.set_password(password)
        found.user.save(update_fields=["password"])
        return found.user, new_recovery_code(found.user)


def _digest(code: str) -> str:
    return hashlib.sha256("".join(code.lower().split()).encode()).hexdigest()
