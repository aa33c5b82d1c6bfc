"""The form for an email address."""

from django import forms
from django.utils.translation import gettext_lazy as _

from fairvote.polls.models.mail import MAX_ADDRESS_LENGTH


class AddressForm(forms.Form):
    address = forms.CharField(
        label=_("Your email address"),
        max_length=MAX_ADDRESS_LENGTH,
        widget=forms.EmailInput({"autocomplete": "email", "dir": "ltr"}),
    )
