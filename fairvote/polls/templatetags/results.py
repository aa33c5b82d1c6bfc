"""Template filters for the result pages."""

from django import template

from allocation.report import gap_percent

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
