"""Pick goods for members whose values do not simply add up."""

from allocation.subadditive.greedy import alg_greedy
from allocation.subadditive.maximizing import maximize
from allocation.subadditive.valuations import Additive, BestOf, Capped, Coverage, Valuation

__all__ = ["Additive", "BestOf", "Capped", "Coverage", "Valuation", "alg_greedy", "maximize"]
