"""Measurements of the solver and the site. docs/developers/benchmarks.md has the figures."""
