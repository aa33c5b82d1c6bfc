"""The forms that give picks their dates, and rounds their rhythm."""

from django import forms
from django.utils.translation import gettext_lazy as _

from fairvote.polls.rhythm import Every

from .manage_poll import DeadlineForm, WallClockField


class ScheduleForm(forms.Form):
    first = WallClockField(label=_("First date and time"))
    every = forms.ChoiceField(
        label=_("And then"),
        help_text=_("For every first Thursday, choose a first Thursday and “on that weekday”."),
        choices=Every.choices,
        initial=Every.WEEK,
    )
    time_zone = DeadlineForm.base_fields["time_zone"]


class RhythmForm(ScheduleForm):
    field_order = ["first", "every", "days"]

    first = WallClockField(
        label=_("The next round opens on"),
        help_text=_("This is when people can start, so choose a day well before you meet."),
    )
    days = forms.IntegerField(
        label=_("Days that each round stays open"),
        help_text=_("If members nominate, the first half is for that."),
        initial=5,
        min_value=1,
    )


class MoveForm(forms.Form):
    at = WallClockField(label=_("New date"))
