"""The forms about an organizer's account. Django's validators check usernames and passwords."""

from typing import Any

from django import forms
from django.contrib.auth import authenticate, password_validation
from django.contrib.auth.forms import UserCreationForm, UsernameField
from django.contrib.auth.models import User
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext_lazy as _

PASSWORD_ADVICE = _("At least 8 characters, and not a common one.")


class SignUpForm(UserCreationForm):  # type: ignore[type-arg]
    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data)
        self.fields["username"].help_text = _("Letters and digits, without spaces.")
        self.fields["username"].widget.attrs.pop("autofocus")
        self.fields["password1"].help_text = PASSWORD_ADVICE
        self.fields["password2"].label = _("Password again")
        self.fields["password2"].help_text = ""


class ResetForm(forms.Form):
    username = UsernameField(label=_("Username"), max_length=150)
    code = forms.CharField(
        label=_("Recovery code"),
        max_length=100,
        widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "none"}),
    )
    password = forms.CharField(
        label=_("New password"),
        help_text=PASSWORD_ADVICE,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        user = User(username=self.cleaned_data.get("username", ""))
        password_validation.validate_password(password, user)
        return password


class PasswordForm(forms.Form):
    """Asks someone who is logged in for their password. Wrong ones count as failed logins."""

    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: HttpRequest, data: QueryDict | None) -> None:
        super().__init__(data)
        self.request = request

    def clean_password(self) -> Any:
        username, password = self.request.user.get_username(), self.cleaned_data["password"]
        if authenticate(self.request, username=username, password=password) is None:
            raise forms.ValidationError(_("That is not your password."))
        return password
