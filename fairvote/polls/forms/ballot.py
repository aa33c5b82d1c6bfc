"""A ballot as a form: reading the ratings that were sent, and laying out its rows."""

import re
import unicodedata
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict
from django.utils.html import escape
from django.utils.safestring import SafeString
from django.utils.translation import get_language, ngettext

from fairvote.languages.wording import storable_gettext as _
from fairvote.polls.models import Good, Poll, Seat
from fairvote.polls.presenters.item_order import in_own_order
from fairvote.polls.scales import BallotStyle
from fairvote.security.request_limits import MAX_SEARCH_LENGTH

ITEM_ID = re.compile("[1-9][0-9]{0,18}")
TAP_TIME = re.compile("([0-9]{1,19}):([0-9]{1,15})")
LONGEST_WITHOUT_SEARCH = 12


class BallotForm(forms.Form):
    """One field for each rating sent, named by its item's id. Items not sent keep their rating."""

    def __init__(self, poll: Poll, data: QueryDict | None) -> None:
        super().__init__(data)
        rating = _rating_field(get_language(), poll.top_rating, poll.rating_step, poll.unit > 1)
        self.fields = {name: rating for name in self.data if ITEM_ID.fullmatch(name)}

    def changes(self) -> dict[int, float | None]:
        """The ratings that were changed. One still as the page showed it may be out of date."""
        ratings = {int(name): value for name, value in self.cleaned_data.items()}
        if "shown" not in self.data:
            return ratings
        shown = dict(pair.partition(":")[::2] for pair in self.data["shown"].split())
        return {pk: r for pk, r in ratings.items() if self.data[str(pk)] != shown.get(str(pk), "")}

    def tapped_at(self) -> dict[int, int]:
        """When each rating was tapped, which the autosave sends as "ITEM:MILLISECONDS" pairs."""
        return {int(pk): int(at) for pk, at in TAP_TIME.findall(self.data.get("tapped", ""))}

    def shown(self, saved: dict[int, float]) -> str:
        """The ratings that the page was loaded with, as one field for it to send back."""
        return str(self.data.get("shown", " ".join(f"{pk}:{r}" for pk, r in saved.items())))


@lru_cache(maxsize=1000)
def _rating_field(language: str, top: float, step: float, has_fractions: bool) -> forms.Field:
    """Every tap needs this field, and building it would be a twentieth of a save."""
    message = _("A rating is a whole number from 0 to %(top)d.") % {"top": top}
    if has_fractions:
        message = _("A rating goes from 0 to %(top)s, in steps of %(step)s.")
        message %= {"top": top, "step": step}
    return (forms.FloatField if has_fractions else forms.IntegerField)(
        required=False,
        min_value=0,
        max_value=top,  # type: ignore[arg-type]
        error_messages=dict.fromkeys(["invalid", "min_value", "max_value"], message),
    )


def list_mark(ids: Iterable[int]) -> str:
    """A checksum of a list of items, by which an open ballot learns that the list has changed."""
    return str(zlib.crc32(str(sorted(ids)).encode()))


@dataclass(frozen=True)
class Search:
    """Which rows to show. static/js/search.js does the same without a round trip."""

    words: str
    unrated_only: bool

    @classmethod
    def read(cls, data: QueryDict) -> "Search":
        """Read a search. A long one is cut, as refusing it would lose the ratings sent with it."""
        return cls(data.get("q", "")[:MAX_SEARCH_LENGTH].strip(), "unrated" in data)

    @property
    def query_string(self) -> str:
        pairs = {"q": self.words, "unrated": "on" if self.unrated_only else ""}
        query = urlencode({name: value for name, value in pairs.items() if value})
        return f"?{query}" if query else ""

    def finds(self, good: Good, *, rated: bool) -> bool:
        if self.unrated_only and rated:
            return False
        wanted = _plain(self.words).split()
        text = _plain(" ".join([str(good), *good.categories, good.note])) if wanted else ""
        return all(word in text for word in wanted)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return "".join(char for char in letters if not unicodedata.combining(char)).lower()


@dataclass(frozen=True)
class Row:
    good: Good
    value: str  # As typed, which may be no number at all; "" where unrated.
    error: str
    shown: bool
    is_new: bool
    #: The HTML of the row's radio buttons. It is empty for a slider.
    buttons: SafeString


def ballot_rows(seat: Seat, saved: dict[int, float], form: BallotForm, search: Search) -> list[Row]:
    rows, choices = [], [(value, escape(label)) for value, label in _choices(seat.poll)]
    for good in in_own_order(seat):
        value = form.data.get(str(good.pk), str(saved.get(good.pk, "")))
        error = " ".join(map(str, form.errors.get(str(good.pk), [])))
        shown = bool(error) or search.finds(good, rated=bool(value))
        is_new = good.added_in > seat.since and good.pk not in saved
        rows.append(Row(good, value, error, shown, is_new, _buttons(good.pk, choices, value)))
    return rows


def _buttons(item_id: int, choices: list[tuple[str, SafeString]], chosen: str) -> SafeString:
    """Render a row's radio buttons. A loop in the template would double a long ballot's time."""
    return SafeString(
        "".join(
            f'<input type="radio" name="{item_id:d}" value="{value}" aria-label="{label}"'
            f"{' checked' if value == chosen else ''}>"
            for value, label in choices
        )
    )


def _choices(poll: Poll) -> list[tuple[str, str]]:
    """The value and spoken label of each button in a row. A slider has none."""
    if poll.ballot_style == BallotStyle.TICKS:
        return [("0", _("No")), ("1", _("Yes"))]
    if poll.ballot_style == BallotStyle.STARS:
        return [
            (str(stars), ngettext("%(count)d star", "%(count)d stars", stars) % {"count": stars})
            for stars in range(poll.max_rating + 1)
        ]
    return []
