"""The problems that can be solved: who values what, and which selections are allowed."""
