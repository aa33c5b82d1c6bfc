"""Heuristics, which find good selections quickly and prove nothing."""
