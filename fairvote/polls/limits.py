"""How large a poll may be. docs/polls.md states the same figures."""

MAX_ITEMS = 2000
MAX_MEMBERS = 1000
MAX_NAME_LENGTH = 200
MAX_NOTE_LENGTH = 500
MAX_LINK_LENGTH = 1000
MAX_RATING = 1000
MAX_STARS = 10
