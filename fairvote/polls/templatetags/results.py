"""Template filters for the result pages."""

from django import template
from django.utils.translation import gettext as _

from allocation.report import gap_percent
from fairvote.polls.models import Poll
from fairvote.polls.scales import BallotStyle

HEAT_LEVELS = 5

register = template.Library()
register.filter(gap_percent)


@register.filter
def heat(rating: float | None, top: float) -> int:
    """A rating's shade in the heat map. Only 0 and unrated are blank."""
    return int(-(-(rating or 0) * HEAT_LEVELS // top))


@register.filter(is_safe=True)
def one_line(text: str) -> str:
    return " ".join(text.split())


@register.filter
def as_rated(rating: float | None, poll: Poll) -> float | str | None:
    """A rating as the ballot showed it, which on a ballot of ticks is Yes or No."""
    if rating is None or poll.ballot_style != BallotStyle.TICKS:
        return rating
    return _("Yes") if rating else _("No")
