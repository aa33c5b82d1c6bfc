"""Choose the goods that are fairest to everyone, and check any choice against each share."""

from allocation.auditing import Audit, MemberAudit, audit
from allocation.core_check import CoreCheck, check_core
from allocation.errors import InputError
from allocation.instances.claims import Claim
from allocation.instances.decisions import PrivateGoods, PublicDecisions
from allocation.instances.history import standing_after
from allocation.instances.public_goods import PublicGoods
from allocation.instances.quotas import Quota, QuotaConflict
from allocation.instances.swaps import Swap
from allocation.pareto import ParetoCheck, check_pareto
from allocation.results import Progress, Result
from allocation.solving import solve
from allocation.standing import MemberStanding, Standing

__all__ = [
    "Audit",
    "Claim",
    "CoreCheck",
    "InputError",
    "MemberAudit",
    "MemberStanding",
    "ParetoCheck",
    "PrivateGoods",
    "Progress",
    "PublicDecisions",
    "PublicGoods",
    "Quota",
    "QuotaConflict",
    "Result",
    "Standing",
    "Swap",
    "audit",
    "check_core",
    "check_pareto",
    "solve",
    "standing_after",
]
