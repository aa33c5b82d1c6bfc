"""The feasible sets: all that the search knows about which selections are allowed."""

from allocation.instances.feasible.budget import WithinBudget
from allocation.instances.feasible.exactly_k import ExactlyK
from allocation.instances.feasible.quotas import WithinQuotas

from .base import FREE, IN, OUT, Endings, Feasible, Limit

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
