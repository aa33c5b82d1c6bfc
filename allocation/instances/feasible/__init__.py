"""The feasible sets: all that the search knows about which selections are allowed."""

from allocation.instances.feasible.base import FREE, IN, OUT, Endings, Feasible, Limit
from allocation.instances.feasible.budget import WithinBudget
from allocation.instances.feasible.exactly_k import ExactlyK
from allocation.instances.feasible.quotas import WithinQuotas

__all__ = [
    "FREE",
    "IN",
    "OUT",
    "Endings",
    "ExactlyK",
    "Feasible",
    "Limit",
    "WithinBudget",
    "WithinQuotas",
]
