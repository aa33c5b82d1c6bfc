"""How large a file the server reads. docs/polls.md and docs/api.md state the same figures."""

from dataclasses import replace

from allocation.formats import Limits

from .limits import MAX_ITEMS, MAX_MEMBERS

# 15 MB of unpacked workbook are about 450,000 cells, which take several seconds to read.
POLL_FILE = Limits(
    file_bytes=10 * 10**6,
    unpacked_bytes=15 * 10**6,
    rows=250_000,
    members=MAX_MEMBERS,
    items=MAX_ITEMS,
    cells=1_000_000,
)
# What is solved and not stored can have more members than a group.
SOLVED_FILE = replace(POLL_FILE, members=20_000)

# Storing a file's ratings holds SQLite's one write lock, for some seconds at this many.
MAX_STORED_RATINGS = 250_000

# The most choices that can be made about how one file is read.
MAX_OPTIONS = 100
