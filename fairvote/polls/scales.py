"""The styles of ballot, and the scales that each can show. Every scale starts at 0."""

from dataclasses import dataclass
from fractions import Fraction

from django.db import models
from django.utils.translation import gettext_lazy as _

from .limits import MAX_RATING, MAX_STARS


class BallotStyle(models.TextChoices):
    STARS = "stars", _("Stars")
    TICKS = "ticks", _("Ticks")
    SLIDER = "slider", _("Slider")


@dataclass(frozen=True)
class TopRatings:
    """The lowest, highest and usual top rating that a style of ballot can show."""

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


def figure(steps: int, unit: int) -> int | float:
    """A stored rating, or a sum of them, as people read it: 9 half stars are 4.5."""
    return steps / unit if steps % unit else steps // unit


def steps_in(rating: float, unit: int) -> int | None:
    """Turn a rating into stored steps, undoing `figure`. None if it lies between two steps."""
    steps = Fraction(str(rating)) * unit
    return steps.numerator if steps.denominator == 1 else None
