"""Time zones: their names, and times as people type and read them in a named zone."""

from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _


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
    return f"{format_date(local, _('l j F Y, H:i'))} ({place})"
