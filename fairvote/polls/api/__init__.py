"""The JSON API under /api/v1/. docs/library/api.md describes it."""

from fairvote import drivers

with drivers.unused_hidden():
    import rest_framework.compat  # noqa: F401
