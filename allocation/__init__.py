"""Choose the goods that are fairest to everyone, and check any choice against each share."""

from allocation.auditing import Audit, MemberAudit, audit
from allocation.decisions import PrivateGoods, PublicDecisions
from allocation.errors import InputError
from allocation.instances import PublicGoods
from allocation.pareto import ParetoCheck, check_pareto
from allocation.quotas import Quota, QuotaConflict
from allocation.results import Progress, Result
from allocation.solving import solve
from allocation.swapping import Swap

__all__ = [
    "Audit",
    "InputError",
    "MemberAudit",
    "ParetoCheck",
    "PrivateGoods",
    "Progress",
    "PublicDecisions",
    "PublicGoods",
    "Quota",
    "QuotaConflict",
    "Result",
    "Swap",
    "audit",
    "check_pareto",
    "solve",
]
