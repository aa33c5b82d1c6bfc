"""What is stored. Every change goes through `fairvote.polls.operations`."""

from .group import Group, Member
from .poll import Good, Poll, Valuation
from .result import Result

__all__ = ["Good", "Group", "Member", "Poll", "Result", "Valuation"]
