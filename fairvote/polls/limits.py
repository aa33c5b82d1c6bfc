"""How large a poll, and a file that the server reads, may be. The docs state the same figures."""

from dataclasses import replace

from allocation.formats import Limits
from fairvote.languages.wording import storable_gettext as _

MAX_ITEMS = 2000
MAX_MEMBERS = 1000
# A poll that is made from a file, such as a city's vote, may have more. Nobody can join it then.
MAX_FILE_MEMBERS = 10_000
# The most members times items in any poll.
MAX_CELLS = MAX_MEMBERS * MAX_ITEMS
MAX_POLLS = 1000
MAX_ORGANIZERS = 100
MAX_NAME_LENGTH = 200
MAX_NOTE_LENGTH = 500
MAX_LINK_LENGTH = 1000
MAX_LINE_LENGTH = 10_000
MAX_RATING = 1000
MAX_STARS = 10
MAX_SUGGESTIONS = 20
USUAL_NOMINATIONS = 3
MAX_DEADLINE_YEARS = 10
MAX_EARLIER_RESULTS = 100
MAX_CENTS = 10**14
MAX_CURRENCY_LENGTH = 4
MAX_QUOTAS = 50
MAX_CATEGORIES = 10
# The most members times items in a poll that shares things out.
MAX_PRIVATE_CELLS = 10_000


# The workbook of the largest poll unpacks to about 70 MB.
POLL_FILE = Limits(
    file_bytes=10 * 10**6,
    unpacked_bytes=80 * 10**6,
    rows=250_000,
    members=MAX_FILE_MEMBERS,
    items=MAX_ITEMS,
    cells=MAX_CELLS,
)
# An export repeats the ratings for each poll and each earlier result.
EXPORT_FILE = replace(POLL_FILE, file_bytes=100 * 10**6)
# A file that is solved without becoming a poll may have more members than a group.
SOLVED_FILE = replace(POLL_FILE, members=20_000, cells=1_000_000, unpacked_bytes=15 * 10**6)

# A request stores up to so many ratings of a table, or an export of up to so many bytes. Each takes
# about a second. A worker imports anything larger.
QUICK_RATINGS = 100_000
QUICK_EXPORT_BYTES = 400_000

# The most choices that can be made about how one file is read.
MAX_OPTIONS = 100


def list_too_long(count: int, limit: int) -> str:
    message = _("The limit is %(limit)d, and this list has %(count)d.")
    return message % {"limit": limit, "count": count}
