"""Exact methods besides the tree: an integer program, a dynamic program and an enumeration."""
