"""The JSON API under /api/v1/. docs/library/api.md describes it."""
