"""The admin site's pages. docs/users/admin.md describes them."""

from . import groups, polls, records, users  # noqa: F401  Importing them registers them.
