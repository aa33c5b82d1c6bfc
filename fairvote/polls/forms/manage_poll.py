"""The forms with which an organizer changes a poll."""

from datetime import datetime
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.http import QueryDict
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from allocation.rules import NASH_EJR, RULES
from fairvote.polls.kinds import KINDS
from fairvote.polls.limits import MAX_NAME_LENGTH
from fairvote.polls.models import Good, Poll
from fairvote.polls.money import spell_amount
from fairvote.polls.operations import PLAIN_SETTINGS, Keep, RoundDraft
from fairvote.polls.round_titles import next_title
from fairvote.polls.time_zones import wall_clock, zone_names

from .base import EditsOnly
from .new_poll import ItemForm, ListForm, PollForm, PrivacyForm


class ItemsForm(ListForm):
    def __init__(self, poll: Poll, data: QueryDict | None, **initial: Any) -> None:
        terms = {
            "k": poll.k,
            "budget": poll.budget and spell_amount(poll.budget, poll.currency, grouped=False),
            "quotas": poll.quotas,
        }
        super().__init__(data, kind=poll.kind, currency=poll.currency, initial=terms | initial)
        items = self.fields["items"]
        items.label, items.required, items.widget.attrs["rows"] = _("Add items"), False, 3
        news = _("They are marked as new on everyone's ballot.")
        how = self.kind.items_help if self.kind.item_field else _("One on each line.")
        items.help_text = f"{how} {news}"


class EditListForm(EditsOnly, ItemsForm):
    pass


class EditItemForm(EditsOnly, ItemForm):
    status = forms.ChoiceField(choices=Good.Status.choices)

    def shown_status(self) -> str:
        """A hidden input with the status as shown, since the page draws this field itself."""
        return self["status"].as_hidden(only_initial=True)


class WallClockField(forms.DateTimeField):
    """A date and time with no zone, which Django would otherwise take to be the server's."""

    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
    default_error_messages = {"required": _("Choose a date and a time.")}

    def to_python(self, value: Any) -> datetime | None:
        moment: datetime | None = super().to_python(value)
        if moment and moment.utcoffset():
            raise forms.ValidationError(_("Give the time without an offset, and choose its zone."))
        return moment and moment.replace(tzinfo=None)


class LongSelect(forms.Select):
    """Django renders two templates for each option, which for hundreds is most of a page's time."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rows = ((key, " selected" * (key == value), label) for key, label in self.choices)
        options = format_html_join("\n", '<option value="{}"{}>{}</option>', rows)
        own = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, own, options)


class DeadlineForm(forms.Form):
    deadline = WallClockField(
        label=_("Deadline"),
        help_text=_("The poll closes by itself then. Leave it empty to close it yourself."),
        required=False,
    )
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=lambda: [(z, z.replace("_", " ")) for z in zone_names()],
        widget=LongSelect,
    )


def initial_deadline(poll: Poll) -> dict[str, Any]:
    local = poll.deadline and wall_clock(poll.deadline, poll.time_zone)
    starts = poll.rating_starts and wall_clock(poll.rating_starts, poll.time_zone)
    return {"deadline": local, "rating_starts": starts, "time_zone": poll.time_zone}


def changed_settings(form: forms.BaseForm, deadline: str = "deadline") -> dict[str, Any]:
    """What was edited in a form, as `change_settings` takes it. `deadline` names that field.

    A new time is read in the zone beside it. A new zone alone moves a deadline that was shown.
    """
    changes = {name: form.cleaned_data[name] for name in form.changed_data}
    if changes.keys() & {deadline, "time_zone"}:
        is_moved = deadline in changes or form[deadline].data or not form.cleaned_data[deadline]
        changes = {name: changes[name] for name in changes.keys() - {deadline, "time_zone"}}
        if is_moved:
            changes["deadline"] = form.cleaned_data[deadline]
            changes["time_zone"] = form["time_zone"].data
    return changes


class SettingsForm(EditsOnly, DeadlineForm):
    field_order = ["title", "rating_starts"]

    title = forms.CharField(label=_("Title"), max_length=MAX_NAME_LENGTH)
    rating_starts = WallClockField(
        label=_("Nominations end"),
        help_text=_("The rating starts by itself then. Leave it empty to start it yourself."),
        required=False,
    )

    def __init__(self, poll: Poll, data: QueryDict | None) -> None:
        super().__init__(data, initial=forms.model_to_dict(poll) | initial_deadline(poll))
        if not poll.is_nominating:
            del self.fields["rating_starts"]
        for each in (each for each in PLAIN_SETTINGS if each.applies(poll)):
            field = self.fields[each.name] = forms.fields_for_model(Poll, [each.name])[each.name]
            field.label, field.help_text = _(each.label), _(each.hint)
            self.remember_shown(each.name)
        # A form sent before the poll closed keeps its fields, so that its edits get an error.
        if not poll.is_open and "time_zone" not in self.data:
            self.fields = {"title": self.fields["title"]}


class NextRoundForm(ItemsForm, PrivacyForm):
    title = PollForm.base_fields["title"]
    group_name = forms.CharField(
        label=_("Name of the group"),
        help_text=_("It stays from round to round, and names your calendar."),
        max_length=MAX_NAME_LENGTH,
        required=False,
    )
    keep = forms.ChoiceField(choices=Keep.choices)
    carry_ratings = forms.BooleanField(
        label=_("Start from everyone's earlier ratings"),
        help_text=_("They count unless the member changes them."),
        required=False,
    )
    nominations = PollForm.base_fields["nominations"]
    take_turns = forms.BooleanField(
        label=_("Take turns from now on"),
        help_text=_(
            "Members who have had fewer picks that they love get more say. The rounds so far "
            "count too. This changes the rule to “Fair to every taste”."
        ),
        required=False,
    )

    def __init__(self, poll: Poll, unpicked: int, data: QueryDict | None) -> None:
        initial = {
            "title": next_title(poll.title, poll.created_at),
            "k": poll.k if poll.nominations else min(poll.k or 0, unpicked) or poll.k,
            "keep": Keep.ALL
            if KINDS[poll.kind].repeats_items or not (unpicked or poll.nominations)
            else Keep.UNPICKED,
            "group_name": poll.group.name,
            "carry_ratings": True,
            "nominations": poll.nominations,
            "ratings_public": poll.ratings_public,
            "live_results": poll.live_results,
        }
        super().__init__(poll, data, **initial)
        self.unpicked = unpicked
        if poll.group.secret_ballots:
            self.fields["carry_ratings"].help_text = _("They count once the member confirms them.")
            del self.fields["secret_ballots"]
        if poll.group.name != poll.title:  # It has a name of its own already.
            del self.fields["group_name"]
        if not self.kind.has_loose_items:
            del self.fields["nominations"]
        is_news = NASH_EJR.suits(poll.kind) and not RULES[poll.rule].remembers
        if not (is_news and poll.group.carry_over):
            del self.fields["take_turns"]

    def draft(self) -> RoundDraft:
        fields = dict(self.cleaned_data)
        rule = NASH_EJR.name if fields.pop("take_turns", False) else None
        return RoundDraft(rule=rule, **fields)
