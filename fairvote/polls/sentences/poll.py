"""What the pages around a result say, where that depends on the reader or the poll's state."""

from fairvote.polls.models import Poll
from fairvote.polls.policy import Viewer, privacy_of
from fairvote.polls.presenters.participation import BallotState
from fairvote.polls.presenters.result import Outcome

from .choosing import Names, first


def waiting_heading(own: BallotState | None, poll: Poll) -> Names:
    return first(
        still_open=own is None,
        confirm_ratings=own and own.seat.carried_over and privacy_of(poll) == "secret",
        ratings_saved=own and own.rated,
        nothing_rated=True,
    )


def download_hint(outcome: Outcome | None, viewer: Viewer) -> Names:
    if viewer.is_organizer:
        return ["download_for_organizer"]
    ratings = first(download_everyone=outcome and outcome.shows_everyone, download_own=True)
    return [*ratings, "download_has_picks"]
