"""Every route, tried by everyone. A new route fails here until the table says who may use it.

A link is its holder's only proof, so each visitor puts their own token where the route takes one,
and all aim at the same poll, member, item and rows.
"""

import re

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver

from fairvote.polls.models import Job, Valuation
from fairvote.polls.operations import change_settings, close_poll, reopen_poll
from fairvote.tokens import new_token
from tests.polls.helpers import account_for, member_named, poll_with

ORGANIZER, MEMBER, OTHER, STRANGER = "organizer", "member", "other group's organizer", "stranger"
EVERYONE = {ORGANIZER, MEMBER, OTHER, STRANGER}
ACCOUNTS = {ORGANIZER, OTHER}

JOIN, OWN, GROUP = "join/<token>/", "member/<token>/", "organize/<token>/"
BALLOT, POLL, API = f"{OWN}<poll_id>/", f"{GROUP}<poll_id>/", "api/v1/polls/"
RESULT = ("result/", "result/left-out/", "result/why-not/<item_id>/", "result/everyone/")
API_GROUP, TABLES = "api/v1/group/", ("ratings.csv", "ratings.xlsx")
ROW = ("<object_id>/", "<object_id>/change/", "<object_id>/history/")


def under(prefix, who, *routes):
    return {prefix + route: who for route in routes}


def admin_pages(model, *, add, delete):
    return {
        **under(f"admin/polls/{model}/", ACCOUNTS, ""),
        **under(f"admin/polls/{model}/", ACCOUNTS if add else set(), "add/"),
        **under(f"admin/polls/{model}/", {ORGANIZER}, *ROW),
        **under(f"admin/polls/{model}/", {ORGANIZER} if delete else set(), "<object_id>/delete/"),
    }


WHO_MAY = {
    **under("", EVERYONE, "", "how-it-works/", "example/", "favicon.ico", "healthz", API),
    **under("", EVERYONE, "upload/"),
    **under("", EVERYONE, "other-kind/", "my-groups/", "my-groups/forget/"),
    "calendar/<token>.ics": set(),  # It takes the calendar's own token.
    **under("account/", EVERYONE, "reset/"),
    **under("account/", ACCOUNTS, "recovery-code/"),
    JOIN: set(),  # It takes the group's link, which is nobody's own token.
    **under(OWN, {MEMBER}, "", "group/", "delete-ratings/", "second-device/"),
    **under(BALLOT, {MEMBER}, "", "save/", "suggest/", "nomination/<item_id>/", *RESULT, *TABLES),
    **under(GROUP, {ORGANIZER}, "", "settings/", "delete/", "members/"),
    **under(GROUP, {ORGANIZER}, "new-group-link/", "new-organizer-link/"),
    **under(GROUP, {ORGANIZER}, "turns/", "turns/new-season/", "export/"),
    **under(GROUP, {ORGANIZER}, "rhythm/", "second-device/", "new-calendar-link/"),
    **under(POLL, {ORGANIZER}, "start-rating/", "dates/", "dates/<item_id>/"),
    **under(f"{API}<poll_id>/", {ORGANIZER}, "start-rating/", "schedule/<item_id>/"),
    **under(f"{API}<poll_id>/", {ORGANIZER, MEMBER}, "schedule/"),
    **under(f"{GROUP}members/<member_id>/", {ORGANIZER}, "", "new-link/", "remove/", "erase/"),
    **under(f"{GROUP}organizers/", {ORGANIZER}, "", "log-in/", "<user_id>/remove/"),
    **under(POLL, {ORGANIZER}, "", "items/", "items/<item_id>/", "settings/", "reminder/"),
    **under(POLL, {ORGANIZER}, "rule/", "privacy/", "close/", "reopen/", "export/", *RESULT),
    **under(POLL, {ORGANIZER}, "next-round/", "delete/", *TABLES),
    **under(f"{POLL}ballot/<member_id>/", {ORGANIZER}, "", "save/"),
    **under(f"{API}<poll_id>/", {MEMBER}, "ballot/"),
    **under(f"{API}<poll_id>/", {ORGANIZER}, "close/", "export/", "reopen/", "next-round/"),
    **under(f"{API}<poll_id>/", {ORGANIZER}, "ballots/", "ballots/<member_id>/"),
    **under(f"{API}<poll_id>/", {ORGANIZER, MEMBER}, "", "items/", "items/<item_id>/", *TABLES),
    **under(f"{API}<poll_id>/result/", {ORGANIZER, MEMBER}, "", "why-not/<item_id>/"),
    **under(API, EVERYONE, "import/", "upload/", "upload/preview/"),
    **under("api/v1/", EVERYONE, "join/", "invitation/", "device/", "solve/", "solve/file/"),
    "api/v1/solve/pending/<ticket>/": set(),  # It takes the ticket that a long solve was given.
    **under("", set(), "upload/<token>/", f"{API}import/pending/<ticket>/"),  # An import's ticket.
    **under("api/v1/", EVERYONE, "schema/", "schema/export/", "docs/"),
    **under(API_GROUP, {ORGANIZER, MEMBER}, "", "rounds/", "records/", "device-code/"),
    **under(API_GROUP, {ORGANIZER}, "new-season/", "export/", "rhythm/", "new-calendar-link/"),
    **under(API_GROUP, {MEMBER}, "ratings/"),
    **under(API_GROUP, {ORGANIZER}, "new-group-link/", "new-organizer-link/", "members/"),
    **under(f"{API_GROUP}members/<member_id>/", {ORGANIZER}, "", "new-link/"),
    **under("admin/", EVERYONE, "login/"),
    **under("admin/", ACCOUNTS, "", "logout/", "password_change/", "password_change/done/"),
    **under("admin/", ACCOUNTS, "jsi18n/", "autocomplete/", "<app_label>/"),
    **under("admin/", set(), "r/<content_type_id>/<object_id>/", "<url>"),
    **admin_pages("group", add=False, delete=True),
    **admin_pages("poll", add=False, delete=True),
    **admin_pages("member", add=True, delete=True),
    **admin_pages("good", add=True, delete=False),
    **admin_pages("valuation", add=False, delete=False),
    **admin_pages("result", add=False, delete=False),
    **under("admin/auth/user/", set(), "", "add/", "<object_id>/delete/", "<id>/password/", *ROW),
}
# Any organizer may use these, but with a link of another group they reach that group.
LEADS_TO_ONES_OWN = {
    route
    for route, who in WHO_MAY.items()
    if route.startswith((GROUP, API_GROUP)) and "_id>" not in route and ORGANIZER in who
}
SECRET = "Zebulon"
# Between them, these two run the queries of every route.
LET_IN = [pytest.param(who, marks=pytest.mark.storage) for who in (MEMBER, ORGANIZER)]


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        text = re.sub(r"\(\?P(<\w+>)[^)]*\)", r"\1", str(pattern.pattern)).strip("^$")
        route = prefix + re.sub(r"<\w+:", "<", text)
        yield from (
            routes(pattern.url_patterns, route) if isinstance(pattern, URLResolver) else [route]
        )


def test_the_table_holds_every_route():
    assert set(routes()) == set(WHO_MAY)


class World:
    def __init__(self):
        items = [f"{SECRET} {n}" for n in range(3)]
        poll = poll_with({SECRET: [5, 3, 0]}, k=1, items=items, title=SECRET)
        change_settings(poll, allows_suggestions=True)
        close_poll(poll)
        self.aim_at(poll, member_named(poll, SECRET), account_for(poll, "owner"))

    def aim_at(self, poll, member, owner):
        self.poll, other = poll, poll_with({"Oz": [1]}, k=1)
        self.visitors = {
            ORGANIZER: (owner, poll.group.organizer_token),
            MEMBER: (Client(), member.token),
            OTHER: (account_for(other, "other"), other.group.organizer_token),
            STRANGER: (Client(), new_token()),
        }
        good = poll.goods.last()
        poll.goods.filter(pk=good.pk).update(suggested_by=member)
        self.rows = {
            "group": poll.group_id,
            "member": member.pk,
            "good": good.pk,
            "valuation": Valuation.objects.filter(good__poll=poll).latest("pk").pk,
            "result": poll.result_id or 0,
            "user": owner.user.pk,
        }
        self.parts = {
            "poll_id": poll.pk,
            "member_id": member.pk,
            "item_id": good.pk,
            "user_id": owner.user.pk,
            "id": owner.user.pk,
            "app_label": "polls",
            "content_type_id": apps.get_model("contenttypes.ContentType")
            .objects.get_for_model(poll)
            .pk,
            "url": "nothing",
        }

    def visit(self, who, method, route):
        client, token = self.visitors[who]
        row = self.rows.get([*route.split("/"), "", ""][2], self.poll.pk)
        parts = {**self.parts, "token": token, "ticket": token, "object_id": row}
        url = "/" + re.sub(r"<(\w+)>", lambda found: str(parts[found[1]]), route)
        if route == "admin/autocomplete/":
            url += "?app_label=polls&model_name=good&field_name=poll"
        headers = {"Authorization": f"Bearer {token}"} if route.startswith("api/") else {}
        body = {"post": "yes"} if method == "post" and route.startswith("admin/") else None
        response = getattr(client, method)(url, body, headers=headers)
        if route.endswith("<object_id>/") and response.get("Location", "").endswith("/change/"):
            return client.get(response.url)
        return response


def stored():
    """Without the jobs, in which asking "Why not this one?" leaves its answer."""
    rows = {}
    with connection.cursor() as cursor:  # Plain SQL, because this runs for every route.
        for model in {*apps.get_app_config("polls").get_models(include_auto_created=True)} - {Job}:
            cursor.execute(f"SELECT * FROM {model._meta.db_table} ORDER BY {model._meta.pk.column}")
            rows[model] = cursor.fetchall()
    return rows


def is_let_in(response, route):
    """The admin site answers a row that is not one's own by going back to its front page."""
    target = response.get("Location", "")
    turned_away = target.startswith("/admin/login/") or (target == "/admin/" and "<" in route)
    return response.status_code not in (401, 403, 404, 405) and not turned_away


@pytest.mark.parametrize("state", ["open", "closed"])
@pytest.mark.parametrize("who", [OTHER, STRANGER, *LET_IN])
@pytest.mark.slow
def test_each_route_opens_for_those_in_the_table_alone(who, state):
    world = World()
    if state == "open":
        reopen_poll(world.poll)
    before = stored()
    for route, allowed in WHO_MAY.items():
        is_own = who == OTHER and route in LEADS_TO_ONES_OWN
        client = world.visitors[who][0]
        with transaction.atomic():
            cookies = {name: cookie.value for name, cookie in client.cookies.items()}
            answers = [world.visit(who, "get", route)]
            assert stored() == before, f"GET changed something at {route}"
            methods = ["post", "put", "patch", "delete"] if route.startswith("api/") else ["post"]
            answers += [world.visit(who, method, route) for method in methods]
            assert all(answer.status_code < 500 for answer in answers), route
            if route != "admin/logout/":  # Logging out sends everyone to the same place.
                got_in = any(is_let_in(answer, route) for answer in answers)
                assert got_in == (who in allowed or is_own), route
            if who not in allowed and not is_own:
                assert stored() == before, route
            if who in (OTHER, STRANGER):
                assert not any(SECRET.encode() in answer.content for answer in answers), route
            transaction.set_rollback(True)
        client.cookies.clear()
        client.cookies.load(cookies)


@pytest.mark.slow
def test_the_groups_link_opens_the_invitation_alone():
    world = World()
    world.visitors["guest"] = (Client(), world.poll.group.join_token)
    with_token = [
        route for route in WHO_MAY if "<token>" in route or route.startswith((f"{API}<", API_GROUP))
    ]
    tried = (
        (route, world.visit("guest", how, route)) for route in with_token for how in ("get", "post")
    )
    assert {route for route, answer in tried if is_let_in(answer, route)} == {JOIN}
