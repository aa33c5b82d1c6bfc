"""The table of a poll's settings, which the forms, API, admin site, export and next round read."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from fairvote.polls.kinds import KINDS
from fairvote.polls.kinds.quota_checks import checks_quotas
from fairvote.polls.models import Poll, Valuation
from fairvote.polls.models.locks import Refused, locked, reread, save_change, while_open
from fairvote.polls.policy import ORGANIZER, sees_ratings
from fairvote.polls.time_zones import check_zone, moment_in
from fairvote.polls.validation import check, new_name_problems

from .closing import close_poll, refreeze, settle
from .items import revise_items
from .secret_ballots import STAYS_SECRET, make_secret

#: The settings that limit what the result may be. Each kind of poll uses some of them.
TERMS = ("k", "budget", "currency", "quotas")


@dataclass(frozen=True)
class Setting:
    #: The name of its field in `Poll`.
    name: str
    #: The operation that checks and stores it, and that says when it may change. One call takes all
    #: the settings that share the operation. None for a setting that the organizer cannot change.
    save: Callable[..., object] | None = None
    #: True if the next round starts with the same value.
    inherited: bool = True
    #: True if an export holds it under its own name. It then needs an entry in export.schema.json.
    exported: bool = True
    #: The words on the settings page, for a setting that `_save_plain` stores.
    label: str = ""
    hint: str = ""
    #: Whether the setting means anything in this poll now. If not, the forms leave it out.
    applies: Callable[[Poll], bool] = lambda poll: True


@checks_quotas
def change_settings(poll: Poll, **wanted: Any) -> None:
    """Change all these settings or none. Under a new rule, a closed poll is solved again."""
    if "rule" in wanted:
        settle(poll)
    try:
        changed = _save_settings(poll, wanted)
    except (ValidationError, Refused):
        reread(poll)  # The page that shows the error must not show what was rolled back.
        raise
    if "rule" in changed and poll.result_id:
        close_poll(poll)  # It may solve, so it comes after the lock.


def _save_settings(poll: Poll, wanted: dict[str, Any]) -> set[str]:
    with locked(poll):
        changed = {name for name, value in wanted.items() if value != getattr(poll, name)}
        for save in dict.fromkeys(each.save for each in SETTINGS if each.name in changed):
            assert save, "A fixed setting cannot be changed."
            names = [each.name for each in SETTINGS if each.save is save]
            save(poll, **{name: wanted.get(name, getattr(poll, name)) for name in names})
        starts, ends = poll.rating_starts, poll.deadline
        if changed & {"deadline", "rating_starts"} and starts and ends and ends <= starts:
            message = _("The poll must close after the nominations end, so that people can rate.")
            raise ValidationError({"deadline": message})
    return changed


def change_rule(poll: Poll, rule: str) -> None:
    """Change a poll's rule. A closed poll stays closed, and is solved again under the new rule."""
    change_settings(poll, rule=rule)


def _save_rule(poll: Poll, rule: str) -> None:
    check(rule=KINDS[poll.kind].rule_problems(rule))
    poll.rule = rule
    poll.rule_changed_late |= _ratings_could_be_seen(poll)
    if poll.result:
        refreeze(poll, poll.result)
    save_change(poll, "rule", "rule_changed_late")


def _rename(poll: Poll, title: str) -> None:
    check(title=new_name_problems([title]))
    poll.title = title
    save_change(poll, "title")


def _save_plain(poll: Poll, **values: Any) -> None:
    """Store settings that only their model field checks. The poll must be open."""
    with while_open(poll):
        vars(poll).update(values)
        poll.clean_fields({field.name for field in poll._meta.fields}.difference(values))
        poll.save(update_fields=list(values))


def set_deadline(poll: Poll, deadline: datetime | None, time_zone: str) -> None:
    """A naive `deadline` is what the clocks in `time_zone` will show. None removes the deadline."""
    check_zone(time_zone)
    deadline = deadline and moment_in(deadline, time_zone, "deadline")
    with while_open(poll):
        poll.deadline, poll.time_zone = deadline, time_zone
        poll.save(update_fields=["deadline", "time_zone"])


def set_rating_start(poll: Poll, rating_starts: datetime | None) -> None:
    """When the nominations end by themselves. A naive time is read in the poll's time zone."""
    with while_open(poll):
        if not poll.is_nominating:
            raise Refused(_("The rating has started already."))
        poll.rating_starts = rating_starts and moment_in(
            rating_starts, poll.time_zone, "rating_starts"
        )
        poll.save(update_fields=["rating_starts"])


def shows_more(poll: Poll, *, ratings_public: bool, live_results: bool) -> bool:
    return ratings_public > poll.ratings_public or live_results > poll.live_results


def change_privacy(
    poll: Poll, *, ratings_public: bool, live_results: bool, secret_ballots: bool = False
) -> None:
    """Change what members see. Showing more is refused once anyone can have opened a ballot.

    A ballot that is open on someone's phone goes on making the promise that it was loaded with,
    so it would not be enough that nobody has rated yet. Secret ballots turn the other two off.
    """
    with locked(poll):
        if poll.secret_ballots and (ratings_public or live_results or not secret_ballots):
            raise Refused(str(STAYS_SECRET))
        if secret_ballots:
            if poll.result_id and not poll.secret_ballots:
                raise Refused(_("This poll has closed. Choose secret ballots for the next round."))
            make_secret(poll.group)
            reread(poll)
            return
        more = shows_more(poll, ratings_public=ratings_public, live_results=live_results)
        # A stored result can hold the ratings of members who have been removed since.
        if more and (poll.seats.exists() or poll.results.exists()):
            message = _(
                "Nothing was changed. Members have already been told who can see their "
                "ratings, so this poll cannot show more than that."
            )
            raise Refused(message)
        poll.ratings_public, poll.live_results = ratings_public, live_results
        save_change(poll, "ratings_public", "live_results")


def _ratings_could_be_seen(poll: Poll) -> bool:
    """The organizer can download the ratings at any time, and old results outlast their ratings."""
    if not sees_ratings(ORGANIZER, poll):
        return False
    return Valuation.objects.filter(good__poll=poll).exists() or poll.results.exists()


SETTINGS = (
    Setting("title", _rename, inherited=False),
    # The kind and the terms are exported by `Kind.snapshot_fields`, and not by their own names.
    Setting("kind", exported=False),
    *(Setting(term, revise_items, exported=False) for term in TERMS),
    Setting(
        "allows_suggestions",
        _save_plain,
        label=gettext_noop("Let members suggest items"),
        hint=gettext_noop("A suggestion goes straight onto every ballot. You can withdraw it."),
    ),
    Setting(
        "nomination_limit",
        _save_plain,
        label=gettext_noop("Nominations for each member"),
        hint=gettext_noop("Lowering it removes none that have been made."),
        applies=lambda poll: poll.is_nominating,
    ),
    Setting(
        "fixed_order",
        _save_plain,
        label=gettext_noop("Show the items in the same order to everyone"),
        hint=gettext_noop("Good for dates. Otherwise each member has an order of their own."),
        applies=lambda poll: KINDS[poll.kind].has_loose_items,
    ),
    Setting("deadline", set_deadline, inherited=False),
    Setting("time_zone", set_deadline),
    Setting("rating_starts", set_rating_start, inherited=False),
    Setting("nominations", inherited=False),
    Setting("is_nominating", inherited=False),
    Setting("schedule", inherited=False),
    Setting("ratings_public", change_privacy),
    Setting("live_results", change_privacy),
    Setting("secret_ballots", change_privacy),
    Setting("rule", _save_rule),
    Setting("rule_changed_late", inherited=False),
    Setting("ballot_style"),
    Setting("max_rating"),
    Setting("unit"),
    Setting("seed", inherited=False),
    Setting("is_example", exported=False),
)
#: The settings page, the admin site and the API build a field for each of these automatically.
PLAIN_SETTINGS = [each for each in SETTINGS if each.save is _save_plain]
