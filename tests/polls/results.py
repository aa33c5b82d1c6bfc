"""Reading result pages, and a poll small enough to explain by hand.

            Pizza Tacos Burgers Curry Soup
    Ana       5     4      3      1     0
    Ben       4     5      4      0     1
    Cy        0     0      0      4     2

With 3 picks everyone has one turn, so Cy's round-robin share is 4.

    Pizza, Tacos, Curry      10,  9, 4    product 360, the highest
    Pizza, Burgers, Curry     9,  8, 4    288
    Tacos, Burgers, Curry     8,  9, 4    288
    Pizza, Tacos, Soup        9, 10, 2    180, and Cy is below 4
    Pizza, Tacos, Burgers    12, 13, 0    the most popular
"""

from html.parser import HTMLParser

from django.test import Client
from django.urls import reverse

from fairvote.polls.operations import close_poll
from tests.polls.helpers import poll_with

DINNERS = ["Pizza", "Tacos", "Burgers", "Curry", "Soup"]
TRIO = {"Ana": [5, 4, 3, 1, 0], "Ben": [4, 5, 4, 0, 1], "Cy": [0, 0, 0, 4, 2]}
HTMX = {"HX-Request": "true"}


def trio(k=3, **options):
    return poll_with(TRIO, k=k, items=DINNERS, **options)


def url_for(poll, name, page="result", *args):
    """A `name` of None is the organizer."""
    if name is None:
        return reverse(f"organizer-{page}", args=[poll.group.organizer_token, poll.pk, *args])
    return reverse(f"member-{page}", args=[poll.group.members.get(name=name).token, poll.pk, *args])


def why_not_url(poll, name, item):
    return url_for(poll, name, "why-not", poll.goods.get(name=item).pk)


def read(poll, name="Ana", *, part=None):
    """Closes a poll and gives the words of one reader's result page, or of one part of it."""
    close_poll(poll)
    return section(Client().get(url_for(poll, name)), part)


def section(response, element_id=None):
    """The words inside the element with this id, which are none if there is no such element."""
    assert response.status_code == 200
    parser = _Words(element_id)
    parser.feed(response.text)
    return " ".join("".join(parser.words).split())


class _Words(HTMLParser):
    def __init__(self, element_id):
        super().__init__()
        self.words, self._id, self._tag = [], element_id, None
        self._depth = 0 if element_id else 1

    def handle_starttag(self, tag, attrs):
        if self._id and ("id", self._id) in attrs:
            self._tag = tag
        self._depth += tag == self._tag
        self._part_words(tag)

    def handle_endtag(self, tag):
        if tag == self._tag:
            self._depth -= 1
            self._tag = tag if self._depth else None
        self._part_words(tag)

    def handle_data(self, data):
        if self._depth:
            self.words.append(data)

    def _part_words(self, tag):
        if tag not in ("strong", "code"):
            self.words.append(" ")
