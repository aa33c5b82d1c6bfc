"""Time zones: their names, and times as people type and read them in a named zone."""

from datetime import UTC, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from .limits import MAX_DEADLINE_YEARS


@cache
def zone_names() -> list[str]:
    """UTC and the zones named after places. Names like `Etc/GMT+5` mislead: that one is UTC-5."""
    places = (name for name in available_timezones() if "/" in name)
    return ["UTC", *sorted(n for n in places if not n.startswith(("Etc/", "posix/", "right/")))]


def wall_clock(moment: datetime, zone: str) -> datetime:
    return moment.astimezone(ZoneInfo(zone)).replace(tzinfo=None, fold=0)


def spell_out(moment: datetime, zone: str) -> str:
    """Write a time with its zone and offset, so that nobody takes it for their own local time."""
    local = moment.astimezone(ZoneInfo(zone))
    hours = f"{local:%z}"
    place = zone if zone == "UTC" else f"{zone.replace('_', ' ')}, UTC{hours[:3]}:{hours[3:5]}"
    when = format_date(local, pgettext("date format", "l j F Y, H:i"))
    return _("%(when)s (%(zone)s)") % {"when": when, "zone": place}


def check_zone(zone: str) -> None:
    if zone not in zone_names():
        raise ValidationError({"time_zone": _("Choose a time zone such as Europe/Paris.")})


def moment_in(local: datetime, zone: str, field: str, *, may_be_past: bool = False) -> datetime:
    """The moment at which the clocks in `zone` show `local`, or a `ValidationError` about `field`.

    Where the clocks show that time twice, the later one counts, so that nobody is cut off early.
    """
    now = timezone.now()
    if local.year > now.year + MAX_DEADLINE_YEARS or (
        may_be_past and local.year < now.year - MAX_DEADLINE_YEARS
    ):
        problem = _("Choose a time within %(years)d years.") % {"years": MAX_DEADLINE_YEARS}
    elif (
        moment := local if local.tzinfo else local.replace(tzinfo=ZoneInfo(zone), fold=1)
    ) <= now and not may_be_past:
        problem = _("That time has already passed in %(zone)s.") % {"zone": zone}
    elif not local.tzinfo and wall_clock(moment.astimezone(UTC), zone) != local:
        message = _(
            "The clocks in %(zone)s go forward that day and skip %(time)s. Choose another time."
        )
        problem = message % {"zone": zone, "time": f"{local:%H:%M}"}
    else:
        return moment.astimezone(UTC)
    raise ValidationError({field: problem})
