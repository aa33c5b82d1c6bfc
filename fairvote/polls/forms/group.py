"""The forms about a group and its members."""

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from fairvote.polls.limits import MAX_NAME_LENGTH
from fairvote.polls.models import Poll

from .base import EditsOnly


class NameForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=MAX_NAME_LENGTH)


class GroupForm(EditsOnly, NameForm):
    by_invitation = forms.BooleanField(
        label=_("By invitation only"),
        help_text=_(
            "Nobody can join by the group's link. You add each member and send them theirs."
        ),
        required=False,
    )


class TurnsForm(EditsOnly, forms.Form):
    carry_over = forms.BooleanField(
        label=_("Count the earlier rounds"),
        help_text=_(
            "Members who have had fewer picks that they love get more say, "
            "and nobody is left waiting for ever."
        ),
        required=False,
    )


class AddMembersForm(forms.Form):
    names = forms.CharField(
        label=_("Add members"),
        help_text=_("One name on each line. Then send each their link, or enter their ratings."),
        widget=forms.Textarea({"rows": 2}),
        error_messages={"required": _("Type at least one name.")},
    )

    def clean_names(self) -> list[str]:
        return [name for line in self.cleaned_data["names"].splitlines() if (name := line.strip())]


class RemoveMemberForm(forms.Form):
    from_results = forms.BooleanField(
        label=_("Erase them from earlier results too"),
        help_text=_("The picks stay as they are, and the figures then leave this member out."),
        required=False,
    )


class DeleteRatingsForm(forms.Form):
    poll = forms.ModelChoiceField(
        Poll.objects.none(),
        label=_("Delete them from"),
        empty_label=_("Every poll"),
        required=False,
    )

    def __init__(self, polls: QuerySet[Poll], data: QueryDict | None) -> None:
        super().__init__(data)
        self.fields["poll"].queryset = polls.order_by("-pk")  # type: ignore[attr-defined]


class DeviceCodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code from your other device"),
        max_length=40,
        widget=forms.TextInput({"autocapitalize": "characters", "autocomplete": "one-time-code"}),
        error_messages={"required": _("Type the code.")},
    )
