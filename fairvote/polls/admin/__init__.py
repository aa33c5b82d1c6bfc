"""The admin site's pages. docs/admin.md describes them."""

from . import groups, polls, records  # noqa: F401  Importing them registers them.
