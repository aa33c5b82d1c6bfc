"""Choose the k goods that are fairest to everyone, and check any choice against each share."""

from allocation.auditing import Audit, MemberAudit, Swap, audit
from allocation.errors import InputError
from allocation.instances import PublicGoods
from allocation.results import Progress, Result
from allocation.solving import solve

__all__ = [
    "Audit",
    "InputError",
    "MemberAudit",
    "Progress",
    "PublicGoods",
    "Result",
    "Swap",
    "audit",
    "solve",
]
