"""The admin site's pages for polls and their items."""

from contextlib import nullcontext
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from allocation.rules import RULES, rules_for
from fairvote.languages.wording import with_commas
from fairvote.polls.forms.fields import MoneyField, QuotasField
from fairvote.polls.forms.manage_poll import (
    DeadlineForm,
    SettingsForm,
    changed_settings,
    initial_deadline,
)
from fairvote.polls.forms.new_poll import ListForm, item_field
from fairvote.polls.kinds import KINDS
from fairvote.polls.kinds.quotas import spell_quota
from fairvote.polls.models import Good, Poll
from fairvote.polls.models.locks import while_open
from fairvote.polls.money import spell_amount
from fairvote.polls.operations import PLAIN_SETTINGS, change_settings, delete_poll, revise_items
from fairvote.polls.operations.secret_ballots import SECRET
from fairvote.polls.policy import ORGANIZER
from fairvote.polls.presenters.participation import participation
from fairvote.polls.time_zones import spell_out

from . import actions
from .base import MOST_INLINE_ROWS, OwnGroupsAdmin, OwnInline, RowForm, edited_rows, lines, link
from .records import result_table

PHASES = {
    "nominating": _("Taking nominations"),
    "rating": _("Open for ratings"),
    "closed": _("Closed"),
}


def item_fields(poll: Poll | None) -> list[str]:
    """Until its poll is chosen, an item may have the fields of any kind."""
    kinds = [KINDS[poll.kind]] if poll else KINDS.values()
    details = [kind.item_field for kind in kinds if kind.item_field]
    return ["name", *details, "note", "link", "status"]


class TypedAsOnThePages:
    """Money is typed as an amount and not in cents, and lists as text and not as JSON."""

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: forms.Field
        if db_field.name == "budget":
            field = MoneyField(label=_("Budget"))
        elif db_field.name == "quotas":
            hint = ListForm.base_fields["quotas"].help_text
            field = QuotasField(label=_("Limits"), help_text=hint, required=False)
        elif any(db_field.name == kind.item_field for kind in KINDS.values()):
            field = item_field(db_field.name)
            field.required = False  # The operation knows which kind of poll needs it.
        else:
            return super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        field.widget.attrs["aria-label"] = field.label
        if isinstance(self, OwnInline):
            field.widget.attrs["placeholder"] = field.label
        return field


def save_items(poll: Poll, added: list[Good], changed: list[Good], **terms: Any) -> list[Good]:
    edits = {good.pk: good.as_edit() for good in changed}
    return revise_items(poll, add=[good.as_edit() for good in added], edit=edits, **terms)


class GoodInline(TypedAsOnThePages, OwnInline):
    model = Good
    readonly_fields = ["price", "tags"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        """Format read-only costs and categories, which Django would print as cents and JSON."""
        readable = {"cost": "price", "categories": "tags"}
        as_read = {} if self.has_change_permission(request, obj) else readable
        return [as_read.get(name, name) for name in item_fields(obj)]

    @admin.display(description=_("cost"))
    def price(self, good: Good) -> str:
        return spell_amount(good.cost or 0)

    @admin.display(description=_("categories"))
    def tags(self, good: Good) -> str:
        return with_commas(good.categories)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return obj is None or takes_edits(request, obj)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)


def takes_edits(request: HttpRequest, poll: Poll) -> bool:
    """Whether to show editable fields. A form loaded before the close keeps them, for its error."""
    return poll.is_open or "rule" in request.POST


def takes_rating_start(request: HttpRequest, poll: Poll) -> bool:
    """A form loaded during the nominations keeps the field, so that a late edit gets an error."""
    return poll.phase == "nominating" or "rating_starts" in request.POST


class PollForm(RowForm):
    """The deadline has a field of its own, `closes_at`, which is read in the zone beside it."""

    rule = forms.ChoiceField(label=_("Rule"))
    rating_starts = SettingsForm.base_fields["rating_starts"]
    closes_at = DeadlineForm.base_fields["deadline"]
    time_zone = DeadlineForm.base_fields["time_zone"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        local = initial_deadline(self.instance)
        self.initial.update(closes_at=local["deadline"], rating_starts=local["rating_starts"])
        for each in PLAIN_SETTINGS:
            if plain := self.fields.get(each.name):
                plain.label, plain.help_text = _(each.label), _(each.hint)
        if secret := self.fields.get("secret_ballots"):
            secret.help_text = _(
                "Nobody sees another's ratings, not even you. Results are final. "
                "It holds for all later rounds and cannot be undone."
            )
        if isinstance(field := self.fields.get("rule"), forms.ChoiceField):
            field.choices = [
                (name, _(r.title)) for name, r in rules_for(self.instance.kind).items()
            ]
        if "closes_at" in self.fields:
            self.remember_shown("closes_at")

    def clean(self) -> dict[str, Any] | None:
        """Secret ballots turn the other two off, before the model's constraint can object."""
        if self.cleaned_data.get("secret_ballots"):
            self.cleaned_data |= SECRET
        return super().clean()


class StateFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return list(PHASES.items())

    def queryset(self, request: HttpRequest, queryset: QuerySet[Poll]) -> QuerySet[Poll]:
        if self.value() == "open":  # A bookmark from release 0.1.0 may ask for this.
            return queryset.filter(pk__in=Poll.objects.open())
        if self.value() in ("nominating", "rating"):
            is_nominating = self.value() == "nominating"
            return queryset.filter(pk__in=Poll.objects.open(), is_nominating=is_nominating)
        return queryset.exclude(pk__in=Poll.objects.open()) if self.value() else queryset


@admin.register(Poll)
class PollAdmin(TypedAsOnThePages, OwnGroupsAdmin):
    group_path = "group"
    can_change = can_delete = True
    form = PollForm
    list_display = ["title", "group", "state", "kind", "k", "closes", "created"]
    list_filter = [
        StateFilter,
        ("group", admin.RelatedOnlyFieldListFilter),
        "kind",
        "ballot_style",
        "is_example",
    ]
    search_fields = ["title", "group__name"]
    ordering = ["-pk"]
    readonly_fields = [
        "group",
        "kind",
        "state",
        "links",
        "participation",
        "outcome",
        "pick_dates",
        "picks_and_rule",
        "closes",
    ]
    actions = [
        actions.start,
        actions.close,
        actions.reopen,
        actions.recompute,
        actions.duplicate,
        actions.export,
    ]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        is_open = obj is None or takes_edits(request, obj)
        terms = KINDS[obj.kind].terms if obj else ()
        editable = [
            *terms,
            "rule",
            *(["rating_starts"] if obj and takes_rating_start(request, obj) else []),
            "closes_at",
            "time_zone",
            *(s.name for s in PLAIN_SETTINGS if obj and s.applies(obj)),
        ]
        settings = editable if is_open else ["picks_and_rule", "closes"]
        dates = ["pick_dates"] if obj and obj.takes_dates else []
        return [
            (None, {"fields": ["title", "group", "kind", "state", "links"]}),
            (_("Answers"), {"fields": ["participation", "outcome", *dates]}),
            (_("Settings"), {"fields": [*settings, *SECRET]}),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [*self.readonly_fields, *(SECRET if obj and obj.secret_ballots else ())]

    def get_form(self, request: HttpRequest, obj: Any = None, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, *args, **kwargs)
        if obj and not takes_edits(request, obj):
            for name in PollForm.declared_fields:
                del form.base_fields[name]
        elif obj and not takes_rating_start(request, obj):
            del form.base_fields["rating_starts"]
        return form

    def get_inlines(self, request: HttpRequest, obj: Any) -> list[Any]:
        return [GoodInline] if obj and obj.goods.count() <= MOST_INLINE_ROWS else []

    @admin.display(description=_("state"))
    def state(self, poll: Poll) -> str:
        return str(PHASES[poll.phase])

    @admin.display(description=_("deadline"), ordering="deadline")
    def closes(self, poll: Poll) -> str:
        return spell_out(poll.deadline, poll.time_zone) if poll.deadline else "-"

    @admin.display(description=_("created"), ordering="created_at")
    def created(self, poll: Poll) -> str:
        return spell_out(poll.created_at, poll.time_zone)

    @admin.display(description=_("picks"))
    def picks_and_rule(self, poll: Poll) -> str:
        size = spell_amount(poll.budget, poll.currency) if poll.budget else poll.k
        parts = [size, *map(spell_quota, poll.quotas), _(RULES[poll.rule].title)]
        return with_commas(part for part in parts if part)

    @admin.display(description=_("links"))
    def links(self, poll: Poll) -> str:
        items = f"{reverse('admin:polls_good_changelist')}?poll__id__exact={poll.pk}"
        page = link(poll.organizer_url, _("The poll's page"))
        links = [page, link(items, _("All its items"))]
        if poll.result_id:
            url = reverse("next-round", args=[poll.group.organizer_token, poll.pk])
            is_started = hasattr(poll, "next_round")
            links.append(
                link(url, _("The next round") if is_started else _("Start the next round"))
            )
        return lines(links)

    @admin.display(description=_("dates"))
    def pick_dates(self, poll: Poll) -> str:
        zone = poll.schedule["time_zone"] if poll.schedule else poll.time_zone
        dates = [(each, spell_out(each.at, zone)) for each in poll.dates.select_related("good")]
        return render_to_string("admin/polls/dates.html", {"poll": poll, "dates": dates})

    @admin.display(description=_("participation"))
    def participation(self, poll: Poll) -> str:
        roster = participation(poll, ORGANIZER)
        return render_to_string("admin/polls/participation.html", {"roster": roster})

    @admin.display(description=_("result"))
    def outcome(self, poll: Poll) -> str:
        if poll.result:
            return result_table(poll.result)
        if not poll.results.exists():
            return str(_("None yet."))
        earlier = f"{reverse('admin:polls_result_changelist')}?poll__id__exact={poll.pk}"
        return link(earlier, _("None since it was reopened. See its earlier results"))

    def save_model(self, request: HttpRequest, obj: Poll, form: Any, change: bool) -> None:
        changes = changed_settings(form, "closes_at")
        for term in KINDS[obj.kind].terms:  # These are judged together with the items, below.
            changes.pop(term, None)
        # On a closed poll, a new rule would start a solve inside the admin site's transaction.
        with while_open(obj) if "rule" in changes else nullcontext():
            change_settings(obj, **changes)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        added, changed = edited_rows(formsets)
        names = set(KINDS[form.instance.kind].terms) & set(form.changed_data)
        if added or changed or names:
            save_items(form.instance, added, changed, **{n: form.cleaned_data[n] for n in names})

    def describe_deletion(self, row: Poll) -> str:
        message = _(
            "“%(name)s”, with its items, ratings and results. A group's last poll takes the group "
            "and its members with it."
        )
        return message % {"name": row}

    def delete_model(self, request: HttpRequest, obj: Poll) -> None:
        delete_poll(obj)


@admin.register(Good)
class GoodAdmin(TypedAsOnThePages, OwnGroupsAdmin):
    """An item is withdrawn and never deleted, so that its ratings are kept."""

    group_path = "poll__group"
    can_add = can_change = True
    add_title = _("Add an item")
    list_display = ["item", "poll", "status", "source"]
    list_select_related = ["poll", "suggested_by"]
    list_filter = ["status", ("poll", admin.RelatedOnlyFieldListFilter)]
    search_fields = ["name", "question", "note", "poll__title"]
    autocomplete_fields = ["poll"]

    @admin.display(description=_("item"), ordering="name")
    def item(self, good: Good) -> str:
        return str(good)

    @admin.display(description=_("suggestion"), ordering="suggested_by__name", empty_value="")
    def source(self, good: Good) -> str | None:
        return _("From %(name)s") % {"name": good.suggested_by} if good.suggested_by else None

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return ["poll", *item_fields(obj and obj.poll)]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["poll"] if obj else []

    def save_model(self, request: HttpRequest, obj: Good, form: Any, change: bool) -> None:
        if change:
            save_items(obj.poll, [], [obj])
        else:
            obj.pk = save_items(obj.poll, [obj], [])[0].pk
