"""Template filters for the result pages."""

from django import template

from allocation.report import gap_percent

HEAT_LEVELS = 5

register = template.Library()
register.filter(gap_percent)


@register.filter
def heat(rating: int | None, top: int) -> int:
    """A rating's shade in the heat map. Only 0 and unrated are blank."""
    return -(-(rating or 0) * HEAT_LEVELS // top)


@register.filter(is_safe=True)
def one_line(text: str) -> str:
    return " ".join(text.split())
