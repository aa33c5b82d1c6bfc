"""A poll on a real server, run through the API."""

import time

from tests import dinners, hard

PATIENCE_SECONDS = 120


def eventually(check):
    """The first true value that `check` gives. The limit only keeps a broken test from hanging."""
    end = time.monotonic() + PATIENCE_SECONDS
    while not (found := check()):
        assert time.monotonic() < end, "It never happened."
        time.sleep(0.2)
    return found


def vote(server, invitation, name, ratings):
    """Joins a group's only poll, and rates its items in the order in which they were typed."""
    token = server.api("POST", "join/", {"token": invitation.split("/")[-2], "name": name})["token"]
    [only] = server.api("GET", "group/rounds/", token=token)["results"]
    route = f"polls/{only['poll']}/"
    items = server.api("GET", f"{route}items/", token=token)["results"]
    ballot = dict(zip(sorted(item["id"] for item in items), ratings, strict=True))
    server.api("PUT", f"{route}ballot/", {"ratings": ballot}, token=token)


class RemotePoll:
    def __init__(self, server, draft, rows=()):
        self.server = server
        self.made = server.api("POST", "polls/", draft)
        self.items = [item["id"] for item in self.made["items"]]
        for member, row in enumerate(rows):
            self.rate(member, row)

    @classmethod
    def dinners(cls, server, **fields):
        return cls(server, dinners.NEW_POLL | fields, dinners.RATINGS.values())

    @classmethod
    def hard(cls, server, **fields):
        return cls(server, hard.NEW_POLL | fields, hard.VALUES)

    def call(self, method, route, body=None, *, member=None, server=None):
        made = self.made
        token = made["organizer_token"] if member is None else made["members"][member]["token"]
        return (server or self.server).api(method, f"polls/{made['id']}/{route}", body, token=token)

    def rate(self, member, row, server=None):
        ratings = dict(zip(self.items, row, strict=True))
        self.call("PUT", "ballot/", {"ratings": ratings}, member=member, server=server)

    def close(self, server=None):
        return self.call("POST", "close/", {}, server=server)

    def progress(self, server=None):
        return self.call("GET", "result/", server=server).get("progress") or {}

    def searching(self, attempt=1):
        """Waits until a worker's search has begun."""

        def has_begun():
            progress = self.progress()
            return progress["attempt"] == attempt and progress["seconds"] > 0 and progress

        return eventually(has_begun)

    def result(self, server=None):
        def is_ready():
            answer = self.call("GET", "result/", server=server)
            return "selected" in answer and answer

        return eventually(is_ready)
