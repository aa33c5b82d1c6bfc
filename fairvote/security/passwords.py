"""A validator for the maximum length of a password, which Django lacks."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fairvote.languages.wording import grouped

MAX_PASSWORD_LENGTH = 1000


class MaximumLengthValidator:
    def validate(self, password: str, user: object = None) -> None:
        if len(password) > MAX_PASSWORD_LENGTH:
            raise ValidationError(self.get_help_text(), code="password_too_long")

    def get_help_text(self) -> str:
        message = _("Your password can have at most %(limit)s characters.")
        return message % {"limit": grouped(MAX_PASSWORD_LENGTH)}
