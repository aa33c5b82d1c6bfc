"""Everything that can be done to a poll. Pages, API and admin all call these.

Bad input raises Django's `ValidationError`, keyed by field. Input that is fine but comes at the
wrong moment, such as a rating after the close, raises `Refused`.
"""

from .closing import close_poll, reopen_poll
from .configuring import change_privacy, change_rule
from .creating import PollDraft, create_poll
from .example import create_example
from .exporting import export_poll
from .items import ItemDraft
from .joining import join_poll
from .rating import finish_ballot, read_ballot, replace_ballot, save_ratings
from .reading import ask_why_not, read_result
from .state import Refused

__all__ = [
    "ItemDraft",
    "PollDraft",
    "Refused",
    "ask_why_not",
    "change_privacy",
    "change_rule",
    "close_poll",
    "create_example",
    "create_poll",
    "export_poll",
    "finish_ballot",
    "join_poll",
    "read_ballot",
    "read_result",
    "reopen_poll",
    "replace_ballot",
    "save_ratings",
]
