"""Setting a poll's deadline. `locks.while_open` enforces it; `closing.settle` makes the result."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from fairvote.polls.limits import MAX_DEADLINE_YEARS
from fairvote.polls.models import Poll
from fairvote.polls.models.locks import while_open
from fairvote.polls.time_zones import wall_clock, zone_names


def set_deadline(poll: Poll, deadline: datetime | None, time_zone: str) -> None:
    """A naive `deadline` is what the clocks in `time_zone` will show. None removes the deadline.

    Where the clocks show that time twice, the later one counts, so that nobody is cut off early.
    """
    if time_zone not in zone_names():
        raise ValidationError({"time_zone": _("Choose a time zone such as Europe/Paris.")})
    deadline = deadline and _moment(deadline, time_zone)
    with while_open(poll):
        poll.deadline, poll.time_zone = deadline, time_zone
        poll.save(update_fields=["deadline", "time_zone"])


def _moment(local: datetime, zone: str) -> datetime:
    now = timezone.now()
    if local.year > now.year + MAX_DEADLINE_YEARS:
        problem = _("Choose a time within %(years)d years.") % {"years": MAX_DEADLINE_YEARS}
    elif (moment := local if local.tzinfo else local.replace(tzinfo=ZoneInfo(zone), fold=1)) <= now:
        problem = _("That time has already passed in %(zone)s.") % {"zone": zone}
    elif not local.tzinfo and wall_clock(moment.astimezone(UTC), zone) != local:
        message = _(
            "The clocks in %(zone)s go forward that day and skip %(time)s. Choose another time."
        )
        problem = message % {"zone": zone, "time": f"{local:%H:%M}"}
    else:
        return moment.astimezone(UTC)
    raise ValidationError({"deadline": problem})
