"""Why a result is what it is, as data. The wording is left to whoever shows it."""

from allocation.explain.alternatives import Alternative, Counts
from allocation.explain.explanation import Explanation, explain
from allocation.explain.why_not_item import Barred, WhyNot, why_not

__all__ = ["Alternative", "Barred", "Counts", "Explanation", "WhyNot", "explain", "why_not"]
