"""The feasible sets: all that the search knows about which selections are allowed."""

from allocation.search.feasible.base import FREE, IN, OUT, Endings, Feasible, Limit
from allocation.search.feasible.budget import WithinBudget
from allocation.search.feasible.counted import ExactlyK
from allocation.search.feasible.quotas import WithinQuotas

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
