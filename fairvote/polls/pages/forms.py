"""Forms read what was typed. What the values may be is for the operations to say."""

from django import forms
from django.utils.translation import gettext_lazy as _

from allocation.rules import DEFAULT_RULE
from fairvote.polls.limits import MAX_LINK_LENGTH, MAX_NAME_LENGTH, MAX_NOTE_LENGTH
from fairvote.polls.operations import ItemDraft
from fairvote.polls.scales import DEFAULT_STYLE
from fairvote.tokens import TOKEN_PATTERN

from .item_lines import read_items


class PrivacyForm(forms.Form):
    ratings_public = forms.BooleanField(required=False)
    live_results = forms.BooleanField(required=False)


class PollForm(PrivacyForm):
    FOLDED = ("ballot_style", "rule")

    title = forms.CharField(
        label=_("What are you choosing?"),
        max_length=MAX_NAME_LENGTH,
        widget=forms.TextInput({"placeholder": _("Books for the spring"), "autocomplete": "off"}),
        error_messages={"required": _("Give the poll a title.")},
    )
    items = forms.CharField(
        label=_("Items to choose from"),
        help_text=_("One on each line. You can paste a list."),
        widget=forms.Textarea({"rows": 5, "placeholder": _("Middlemarch\nDune\nBeloved")}),
        error_messages={"required": _("List at least one item.")},
    )
    k = forms.IntegerField(
        label=_("How many to pick"),
        min_value=1,
        widget=forms.NumberInput({"inputmode": "numeric"}),
        error_messages={"required": _("Say how many to pick.")},
    )
    ballot_style = forms.CharField(initial=DEFAULT_STYLE, required=False, empty_value=DEFAULT_STYLE)
    rule = forms.CharField(initial=DEFAULT_RULE, required=False, empty_value=DEFAULT_RULE)

    def clean_items(self) -> list[ItemDraft]:
        return read_items(self.cleaned_data["items"])

    def needs_unfolding(self) -> bool:
        """Whether a refused form holds, among its folded options, an error or a choice."""
        return self.is_bound and any(
            name in self.errors or name in self.changed_data
            for name in (*self.FOLDED, *PrivacyForm.base_fields)
        )


class ItemForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=MAX_NAME_LENGTH)
    note = forms.CharField(label=_("Note, if any"), max_length=MAX_NOTE_LENGTH, required=False)
    link = forms.CharField(
        label=_("Link, if any"),
        max_length=MAX_LINK_LENGTH,
        required=False,
        widget=forms.TextInput({"inputmode": "url", "autocapitalize": "none"}),
    )


class JoinForm(forms.Form):
    name = forms.CharField(
        label=_("Your name"),
        help_text=_("As the others in the group know you."),
        max_length=MAX_NAME_LENGTH,
        widget=forms.TextInput({"autocomplete": "given-name"}),
        error_messages={"required": _("Type your name.")},
    )
    attempt = forms.RegexField(f"^{TOKEN_PATTERN}$")
