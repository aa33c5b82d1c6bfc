"""What is stored. Every change goes through `fairvote.polls.operations`."""

from .group import Group, Member, RecoveryCode
from .job import Job
from .poll import Good, Poll, Seat, Valuation
from .result import Result
from .round_record import RoundRecord

__all__ = [
    "Good",
    "Group",
    "Job",
    "Member",
    "Poll",
    "RecoveryCode",
    "Result",
    "RoundRecord",
    "Seat",
    "Valuation",
]
