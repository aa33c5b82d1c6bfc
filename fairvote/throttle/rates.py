"""The rate limits: how often each thing may be done. docs/operators/rate-limits.md repeats them."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

MINUTE, HOUR, DAY = 60, 60 * 60, 24 * 60 * 60

# With no site URL, the server's own computer gets this many times each limit, but no more guesses.
LOCAL_FACTOR = 3
# An upload or a solve counts as one more request for every so many bytes of its body.
HEAVY_BYTES = 10**6


@dataclass(frozen=True)
class Limit:
    """A rate limit: `count` uses at once, which come back one by one over `seconds`."""

    name: str
    count: int
    seconds: int
    reason: object
    by_address: bool = True
    #: Whether each link's token is counted separately. A token belongs to one group.
    by_link: bool = False
    #: Whether each process counts in its own memory, so that a read need not take the write lock.
    in_memory: bool = False


CREATE = Limit("create", 500, HOUR, _("Too many polls have been started from your network."))
UPLOAD = Limit("upload", 500, HOUR, _("Too many files have been sent from your network."))
SOLVE = Limit("solve", 500, HOUR, _("Too many calculations have been asked for from your network."))
ACCOUNT = Limit("account", 500, HOUR, _("Too many passwords have been sent from your network."))
JOIN = Limit(
    "join",
    500,
    HOUR,
    _("Too many people have tried to join this group from your network."),
    by_link=True,
)
DEVICE = Limit("device", 120, HOUR, _("Too many codes have been tried from your network."))
CLOSE = Limit(
    "close",
    120,
    10 * MINUTE,
    _("This group's polls have been closed or changed too often."),
    by_address=False,
    by_link=True,
)
WHY_NOT = Limit(
    "why-not",
    900,  # A page asks again every second for each answer that it is waiting for.
    MINUTE,
    _("Too many questions have been asked with this link."),
    by_address=False,
    by_link=True,
)
RESULT = Limit(
    "result",
    300,  # An open page asks every two to four seconds.
    MINUTE,
    _("The result has been asked for too often with this link."),
    by_address=False,
    by_link=True,
    in_memory=True,
)
DOWNLOAD = Limit(
    "download",
    60,
    10 * MINUTE,
    _("Too many files have been downloaded with this link."),
    by_address=False,
    by_link=True,
    in_memory=True,
)

MAIL = Limit("mail", 300, HOUR, _("Too many messages have been asked for from your network."))
MAIL_FROM_LINK = Limit(
    "mail-from", 10, HOUR, _("Too many addresses have been given with this link.")
)
# Nobody is told of these four. The first two count for one mailbox, and drop a message silently.
MAIL_CONFIRM = Limit("mail-confirm", 3, DAY, "")
MAIL_LOST_LINK = Limit("mail-lost-link", 5, DAY, "")
# These put a message off: news for one subscription, and all that the server sends.
MAIL_NEWS = Limit("mail-news", 20, DAY, "")
MAIL_SENT = Limit("mail-sent", 2000, HOUR, "")

# Only wrong guesses use up these limits. `logins.py` says which requests share each of them.
GUESS = Limit("guess", 5, 15 * MINUTE, _("Too many wrong passwords have been tried."))
GUESS_FROM_ADDRESS = Limit(
    "guess-from", 60, HOUR, _("Too many wrong passwords or keys have come from your network.")
)
GUESS_AT_USERNAME = Limit(
    "guess-at",
    100,
    HOUR,
    _("Too many wrong passwords have been tried. A browser where you logged in before may work."),
)
