"""What is stored. Pages, API and admin change polls and groups only through `operations`."""

from .group import DeviceCode, Group, Member, RecoveryCode
from .job import Job
from .mail import Message, Subscription
from .pick_date import PickDate
from .poll import Good, Poll, Seat, Valuation
from .result import Result
from .round_record import RoundRecord
from .upload_part import UploadPart

__all__ = [
    "DeviceCode",
    "Good",
    "Group",
    "Job",
    "Member",
    "Message",
    "PickDate",
    "Poll",
    "RecoveryCode",
    "Result",
    "RoundRecord",
    "Seat",
    "Subscription",
    "UploadPart",
    "Valuation",
]
