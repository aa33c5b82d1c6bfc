"""The forms for creating a poll, adding or suggesting an item, and joining a group."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from fairvote.polls.kinds import KINDS, PICKS
from fairvote.polls.kinds.budget import amount_in, currency_of
from fairvote.polls.limits import MAX_LINK_LENGTH, MAX_NAME_LENGTH, MAX_NOTE_LENGTH
from fairvote.polls.models import Poll
from fairvote.polls.scales import DEFAULT_STYLE
from fairvote.tokens import TOKEN_PATTERN

from .fields import CategoriesField, MoneyField, QuotasField


class PrivacyForm(forms.Form):
    ratings_public = forms.BooleanField(required=False)
    live_results = forms.BooleanField(required=False)
    secret_ballots = forms.BooleanField(required=False)

    def privacy(self) -> dict[str, bool]:
        return {name: self[name].value() for name in PrivacyForm.base_fields}


class ListForm(forms.Form):
    """A pasted list of items, with the fields for k, budget or quotas that the poll's kind uses."""

    items = forms.CharField(
        widget=forms.Textarea({"rows": 5}),
        error_messages={"required": _("List at least one item.")},
    )
    k = forms.IntegerField(
        label=_("How many to pick"),
        min_value=1,
        widget=forms.NumberInput({"inputmode": "numeric"}),
        error_messages={"required": _("Say how many to pick.")},
    )
    budget = forms.CharField(
        label=_("Budget"),
        help_text=_("With a currency sign, if you like."),
        widget=forms.TextInput({"class": "amount", "placeholder": _("€200")}),
        error_messages={"required": _("Say how much there is to spend.")},
    )
    quotas = QuotasField(
        label=_("Limits"),
        help_text=_("One on each line: a category, then “at least”, “at most” or “exactly”."),
        required=False,
        widget=forms.Textarea(
            {"rows": 2, "placeholder": _("Thriller: at most 2\nClassic: at least 1")}
        ),
    )

    def __init__(
        self, data: QueryDict | None, *, kind: str, currency: str = "", **options: Any
    ) -> None:
        super().__init__(data, **options)
        self.kind, self.currency = KINDS[kind], currency
        for name in {"k", "budget", "quotas"}.difference(self.kind.terms):
            del self.fields[name]
        if isinstance(rule := self.fields.get("rule"), forms.CharField):
            rule.initial = rule.empty_value = self.kind.usual_rule

    def clean(self) -> dict[str, Any] | None:
        """Read the budget first and then the items, whose costs are in the budget's currency."""
        data, currency = self.cleaned_data, self.currency
        if "budget" in data:
            with self._blaming("budget"):
                data["budget"], typed = amount_in(data["budget"], "")
                currency = typed or currency or currency_of(data.get("items", ""))
                data["currency"] = currency
        if "items" in data:
            with self._blaming("items"):
                data["items"] = self.kind.read_items(data["items"], currency)
        return data

    @contextmanager
    def _blaming(self, field: str) -> Iterator[None]:
        try:
            yield
        except forms.ValidationError as error:
            self.add_error(field, error)


class PollForm(ListForm, PrivacyForm):
    title = forms.CharField(
        label=_("What are you choosing?"),
        max_length=MAX_NAME_LENGTH,
        widget=forms.TextInput({"autocomplete": "off"}),
        error_messages={"required": _("Give the poll a title.")},
    )
    ballot_style = forms.CharField(initial=DEFAULT_STYLE, required=False, empty_value=DEFAULT_STYLE)
    rule = forms.CharField(required=False)
    nominations = forms.BooleanField(
        label=_("Let members nominate first"),
        help_text=_("Everyone adds their own ideas, so the list can start empty."),
        required=False,
    )
    fixed_order = forms.BooleanField(
        label=_("Show the items in the same order to everyone"),
        help_text=_("Good for dates. Otherwise each member has an order of their own."),
        required=False,
    )

    def __init__(self, data: QueryDict | None, *, kind: str = PICKS.name, **options: Any) -> None:
        super().__init__(data, kind=kind, **options)
        if not self.kind.has_loose_items:
            del self.fields["nominations"], self.fields["fixed_order"]
        items = self.fields["items"]
        items.required = self.is_bound and not self.data.get("nominations")
        items.label, items.help_text = self.kind.items_label, self.kind.items_help
        items.widget.attrs["placeholder"] = self.kind.items_example
        self.fields["title"].widget.attrs["placeholder"] = self.kind.title_example

    def needs_unfolding(self) -> bool:
        """Whether a refused form holds, among its folded options, an error or a choice."""
        folded = ("ballot_style", "rule", "fixed_order", *PrivacyForm.base_fields)
        return self.is_bound and any(
            name in self.errors or name in self.changed_data for name in folded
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

    def __init__(self, poll: Poll, data: QueryDict | None, **options: Any) -> None:
        super().__init__(data, **options)
        if name := KINDS[poll.kind].item_field:
            self.fields[name] = item_field(name, poll.currency)
            self.order_fields(["question", "name", name])


class SuggestionForm(ItemForm):
    """A member may add an answer, but not a question."""

    def __init__(self, poll: Poll, data: QueryDict | None, **options: Any) -> None:
        super().__init__(poll, data, **options)
        note = self.fields["note"]
        note.label = _("Why this one?")
        note.help_text = _("One line to win the others over. You can leave it out.")
        # A pasted link may be longer than any name.
        self.fields["name"] = forms.CharField(
            label=_("Your idea, or a link to it"), max_length=MAX_LINK_LENGTH
        )
        if "question" in self.fields:
            asked = dict.fromkeys(poll.goods.on_ballot().values_list("question", flat=True))
            choices = [(question, question) for question in asked]
            self.fields["question"] = forms.ChoiceField(label=_("Question"), choices=choices)


def item_field(name: str, currency: str = "") -> forms.Field:
    """The field for an item's cost, categories or question."""
    if name == "cost":
        return MoneyField(label=_("Cost"), currency=currency)
    if name == "categories":
        hint = _("With commas between them.")
        return CategoriesField(label=_("Categories, if any"), help_text=hint, required=False)
    return forms.CharField(label=_("Question"), max_length=MAX_NAME_LENGTH)


class AttemptForm(forms.Form):
    attempt = forms.RegexField(f"^{TOKEN_PATTERN}$")


class JoinForm(AttemptForm):
    name = forms.CharField(
        label=_("Your name"),
        help_text=_("As the others in the group know you."),
        max_length=MAX_NAME_LENGTH,
        widget=forms.TextInput({"autocomplete": "given-name"}),
        error_messages={"required": _("Type your name.")},
    )
