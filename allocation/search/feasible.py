"""The feasible sets, under the import path that release 0.1.0 gave them."""

from allocation.instances.feasible import (
    FREE,
    IN,
    OUT,
    Endings,
    ExactlyK,
    Feasible,
    Limit,
    WithinBudget,
    WithinQuotas,
)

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
