"""Exact methods for tables with few kinds of member, or few kinds of good."""
