"""The styles of ballot, and the scales that each can show. Every scale starts at 0."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _

from .limits import MAX_RATING, MAX_STARS


class BallotStyle(models.TextChoices):
    STARS = "stars", _("Stars")
    TICKS = "ticks", _("Ticks")
    SLIDER = "slider", _("Slider")


@dataclass(frozen=True)
class TopRatings:
    """What the top of a style's scale may be."""

    least: int
    most: int
    usual: int

    def allow(self, top: int) -> bool:
        return self.least <= top <= self.most


TOP_RATINGS: dict[str, TopRatings] = {
    BallotStyle.STARS: TopRatings(2, MAX_STARS, usual=5),
    BallotStyle.TICKS: TopRatings(1, 1, usual=1),
    BallotStyle.SLIDER: TopRatings(2, MAX_RATING, usual=100),
}
DEFAULT_STYLE = BallotStyle.STARS


def style_for(top: int | None) -> str:
    """The first style that can show a scale up to `top`; a slider where none can."""
    if top is None:
        return DEFAULT_STYLE
    fitting = (style for style, tops in TOP_RATINGS.items() if tops.allow(top))
    return next(fitting, BallotStyle.SLIDER)
