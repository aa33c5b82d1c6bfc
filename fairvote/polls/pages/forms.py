"""Forms read what was typed. What the values may be is for the operations to say."""

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from allocation.rules import DEFAULT_RULE
from fairvote.polls.limits import MAX_NAME_LENGTH, MAX_RATING
from fairvote.polls.models import Poll
from fairvote.tokens import TOKEN_PATTERN

# A longer scale is typed as a number, because its buttons would not fit on a phone.
LONGEST_BUTTON_SCALE = 10


class PrivacyForm(forms.Form):
    ratings_public = forms.BooleanField(required=False)
    live_results = forms.BooleanField(required=False)


class PollForm(PrivacyForm):
    title = forms.CharField(
        label=_("What are you choosing?"),
        max_length=MAX_NAME_LENGTH,
        widget=forms.TextInput({"placeholder": _("Books for the spring"), "autocomplete": "off"}),
    )
    items = forms.CharField(
        label=_("Items to choose from"),
        help_text=_("One on each line. You can paste a list."),
        widget=forms.Textarea({"rows": 6, "placeholder": _("Middlemarch\nDune\nBeloved")}),
    )
    k = forms.IntegerField(label=_("How many to pick"), min_value=1)
    rule = forms.CharField(initial=DEFAULT_RULE, required=False, empty_value=DEFAULT_RULE)
    max_rating = forms.IntegerField(
        label=_("Top rating"),
        help_text=_("Everyone rates from 0 up to this."),
        required=False,
        min_value=1,
        max_value=MAX_RATING,
    )

    def clean_items(self) -> list[str]:
        return [name for line in self.cleaned_data["items"].splitlines() if (name := line.strip())]


class JoinForm(forms.Form):
    name = forms.CharField(
        label=_("Your name"),
        help_text=_("As the others in the group know you."),
        max_length=MAX_NAME_LENGTH,
        widget=forms.TextInput({"autocomplete": "given-name"}),
    )
    attempt = forms.RegexField(f"^{TOKEN_PATTERN}$")


class BallotForm(forms.Form):
    """One field an item, named by the item's id."""

    def __init__(self, poll: Poll, saved: dict[int, int], data: QueryDict | None = None) -> None:
        super().__init__(data, initial={str(good): value for good, value in saved.items()})
        top = poll.max_rating
        self.scale = [str(n) for n in range(top + 1)] if top <= LONGEST_BUTTON_SCALE else None
        for good in poll.goods.all():
            self.fields[str(good.pk)] = forms.IntegerField(
                label=good.name, required=False, min_value=0, max_value=top
            )

    def changes(self) -> dict[int, int | None]:
        """The ratings that were sent. An item that was not sent keeps the rating it has."""
        return {int(name): value for name, value in self.cleaned_data.items() if name in self.data}
