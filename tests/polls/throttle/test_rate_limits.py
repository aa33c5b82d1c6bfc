"""Rate limits: what they count, whom they stop, and whom they must not."""

import html
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from fairvote.polls.models import Group, Member, Poll
from fairvote.polls.operations import close_poll
from fairvote.throttle import limiter
from fairvote.throttle.limiter import Meter, Throttled
from fairvote.throttle.models import Allowance
from fairvote.throttle.rates import CREATE, RESULT, Limit
from tests.polls.helpers import (
    PASSWORD,
    account_for,
    group_url,
    member_url,
    organizer_url,
    poll_with,
    text_of,
)
from tests.polls.test_access import (
    API,
    API_GROUP,
    BALLOT,
    GROUP,
    JOIN,
    ORGANIZER,
    OWN,
    POLL,
    WHO_MAY,
    World,
)

FILMS = {"title": "Films", "items": "Up\r\n<Heat>", "k": "1"}
WHY_NOT = "result/why-not/<item_id>/"


@pytest.fixture(autouse=True)
def wait(monkeypatch):
    """Time stands still, until the test lets some seconds pass."""
    now = [limiter.now_ms()]
    monkeypatch.setattr(limiter, "now_ms", lambda: now[0])
    return lambda seconds: now.append(now.pop() + seconds * 1000)


def at(address):
    return Client(REMOTE_ADDR=address)


def log_in(client, password, username="olga", url="/admin/login/"):
    return client.post(url, {"username": username, "password": password}).status_code


def hidden_fields(response):
    found = re.findall(r'<input type="hidden" name="(.*?)" value="(.*?)">', response.text, re.S)
    return {name: html.unescape(value) for name, value in found}


READING = r"(result/(left-out/|everyone/)?|ratings\.(csv|xlsx)|export/)$"
LIMITED = {
    **dict.fromkeys(["", "example/", "upload/", JOIN], "post"),
    **dict.fromkeys([f"{POLL}next-round/", f"{POLL}close/", f"{POLL}rule/"], "post"),
    **dict.fromkeys([f"{GROUP}organizers/", f"{GROUP}organizers/log-in/"], "post"),
    **dict.fromkeys(["account/reset/", "account/recovery-code/"], "post"),
    **dict.fromkeys(["admin/login/", "admin/password_change/"], "post"),
    **dict.fromkeys([API, f"{API}import/", f"{API}upload/", f"{API}upload/preview/"], "post"),
    **dict.fromkeys([f"{API}<poll_id>/close/", f"{API}<poll_id>/next-round/"], "post"),
    **dict.fromkeys(["api/v1/join/", "api/v1/solve/", "api/v1/solve/file/"], "post"),
    **dict.fromkeys(["my-groups/", "api/v1/device/"], "post"),
    f"{API}<poll_id>/": "patch",
    **dict.fromkeys([BALLOT + WHY_NOT, POLL + WHY_NOT, f"{API}<poll_id>/{WHY_NOT}"], "get"),
    **{route: "get" for route in WHO_MAY if re.search(READING, route) and "<poll_id>" in route},
    **dict.fromkeys([f"{GROUP}export/", f"{API_GROUP}export/"], "get"),
}
# These start no group, poll or account, and check no password. What they add has a size limit, and
# what they solve is solved once for each state of a poll.
FREE = {
    "": r"how-it-works/|favicon\.ico|healthz|other-kind/|my-groups/forget/|calendar/.*"
    "|upload/<token>/",
    "api/v1/": r"invitation/|schema/|schema/export/|docs/|(solve|polls/import)/pending/<ticket>/",
    OWN: r"|group/|delete-ratings/|second-device/",
    BALLOT: r"|save/|suggest/|nomination/.*",
    GROUP: r"|(settings|delete)/|new-(group|organizer)-link/|(members|turns)/.*"
    r"|organizers/<.*|rhythm/|second-device/|new-calendar-link/",
    POLL: r"|(settings|reminder|privacy|reopen|delete)/|(items|ballot|dates)/.*"
    "|start-rating/",
    f"{API}<poll_id>/": r"reopen/|start-rating/|(items|ballots?|schedule)/.*",
    API_GROUP: r"|(rounds|records|ratings)/|new-(season|group-link|organizer-link)/"
    r"|members/.*|rhythm/|device-code/|new-calendar-link/",
    "admin/": r"|(logout|password_change/done|jsi18n|autocomplete)/|<.*|(r|polls|auth)/.*",
}


def test_a_new_route_must_be_limited_or_be_listed_as_free():
    free = "|".join(f"{re.escape(prefix)}({rest})" for prefix, rest in FREE.items())
    assert {route for route in WHO_MAY if not re.fullmatch(free, route)} == set(LIMITED)


@pytest.mark.slow
def test_with_nothing_left_the_limited_routes_are_refused_and_no_others(monkeypatch):
    world = World()

    def refuse(meter, times=1):
        raise Throttled(meter.limit, 7)

    monkeypatch.setattr(Meter, "spend", refuse)
    refused = set()
    # Without the buttons that would take the poll or its links away from the routes after them.
    for route in WHO_MAY:
        writes = route in LIMITED or route.endswith(("save/", "ballot/"))
        for method in ("get", "post", "put", "patch") if writes else ("get",):
            answer = world.visit(ORGANIZER, method, route)
            if answer.status_code == 429:
                refused.add((route, method))
                assert answer["Retry-After"] == "7"
                said = answer.json()["detail"] if route.startswith("api/") else text_of(answer)
                assert "Try again in 7 seconds." in said
    assert refused == set(LIMITED.items())


def test_the_schema_names_each_limited_route(client):
    paths = client.get("/api/v1/schema/").json()["paths"]
    named = {
        (re.sub(r"\{(\w+)\}", r"<\1>", path[1:]), method)
        for path, methods in paths.items()
        for method, operation in methods.items()
        if "Retry-After" in operation["responses"].get("429", {}).get("headers", {})
    }
    assert named == {pair for pair in LIMITED.items() if pair[0].startswith("api/")}


@pytest.mark.storage
def test_an_allowance_comes_back_one_by_one(wait):
    meter = Meter(Limit("test", 3, 60, ""), ("someone",))
    meter.spend(3)
    wait(5)
    with pytest.raises(Throttled) as refusal:
        meter.spend()
    assert refusal.value.seconds == 15
    wait(15)
    meter.spend()
    with pytest.raises(Throttled):
        meter.spend()
    wait(10_000)
    meter.spend(3)
    with pytest.raises(Throttled):
        meter.spend()


@pytest.mark.django_db(transaction=True)
def test_connections_that_race_get_the_allowance_and_no_more():
    def try_once(_):
        try:
            Meter(Limit("test", 25, 3600, ""), ("someone",)).spend()
        except Throttled:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(try_once, range(60))) == 25


@pytest.mark.storage
def test_counters_name_nobody_and_are_removed_once_full(poll, wait):
    log_in(at("203.0.113.7"), "almost right", url=group_url("organizer-log-in", poll))
    assert Allowance.objects.count() == 4
    assert all(re.fullmatch("[0-9a-f]{64}", row.key) for row in Allowance.objects.all())
    wait(3600)
    at("203.0.113.8").post("/")
    assert Allowance.objects.count() == 1


def test_a_refused_form_can_be_sent_again_as_it_was_typed(settings, wait):
    settings.RATE_LIMITS = 1 / CREATE.count
    client = at("203.0.113.7")
    client.post("/example/")
    refusal = client.post("/", FILMS)
    assert (refusal.status_code, refusal["Retry-After"], Poll.objects.count()) == (429, "3600", 1)
    assert at("203.0.113.8").post("/example/").status_code == 302
    wait(3600)
    client.post("/", hidden_fields(refusal))
    assert [good.name for good in Poll.objects.get(title="Films").goods.all()] == ["Up", "<Heat>"]


@pytest.mark.parametrize(
    ("address", "site", "factor", "allowed"),
    [
        ("203.0.113.7", "", 0.004, 2),
        ("127.0.0.1", "", 0.004, 6),
        ("127.0.0.1", "http://vote.example.org", 0.004, 2),
        ("203.0.113.7", "", None, 10),
    ],
)
def test_only_a_script_beside_a_local_server_gets_more(settings, address, site, factor, allowed):
    settings.SITE_URL, settings.RATE_LIMITS = site, factor
    statuses = [at(address).post("/", FILMS).status_code for _ in range(10)]
    assert statuses == [302] * allowed + [429] * (10 - allowed)


def test_a_large_file_counts_for_more(settings):
    settings.RATE_LIMITS = 0.01

    def send(size):
        file = SimpleUploadedFile("ratings.csv", b"\0" * size)
        return at("203.0.113.7").post("/upload/", {"file": file})

    assert [send(size).status_code for size in (3 * 10**6, 10, 10)] == [422, 422, 429]
    assert "Choose “ratings.csv” again" in text_of(send(10))


def test_two_hundred_people_at_one_address_are_all_served(rated_poll, settings):
    """Tried with a tenth of the people and a tenth of every allowance, while time stands still."""
    settings.RATE_LIMITS = 0.1
    room, group = at("203.0.113.7"), rated_poll.group
    smallest = {"title": "Mine", "k": 1, "items": ["A"]}
    for number in range(20):
        form = {"name": f"Student {number}", "attempt": "0" * 32}
        assert room.post(group.share_url, form).status_code == 302
        assert room.post("/api/v1/polls/", smallest, "application/json").status_code == 201
    item = rated_poll.goods.first()
    for member in group.members.all():
        # Counted like any other question, although the result is still hidden.
        url = f"/api/v1/polls/{rated_poll.pk}/result/why-not/{item.pk}/"
        for _ in range(2):
            answer = room.get(url, headers={"Authorization": f"Bearer {member.token}"})
            assert answer.status_code == 409


def test_joining_is_counted_for_each_group_and_address_on_the_page_and_in_the_api(settings, poll):
    settings.RATE_LIMITS, other = 0.002, poll_with({"Oz": [1]}, k=1)

    def join(address, group, name):
        body = {"token": group.join_token, "name": name}
        return at(address).post("/api/v1/join/", body, "application/json").status_code

    at("203.0.113.7").post(poll.group.share_url, {"name": "Pat", "attempt": "0" * 32})
    assert join("203.0.113.7", poll.group, "Quinn") == 429
    assert not Member.objects.filter(name="Quinn").exists()
    assert (
        join("203.0.113.7", other.group, "Quinn") == join("203.0.113.8", poll.group, "Rae") == 201
    )


def test_closing_is_counted_for_each_group_from_wherever_it_comes(settings, rated_poll):
    settings.RATE_LIMITS, other = 0.001, poll_with({"Oz": [1]}, k=1)
    assert at("203.0.113.7").post(organizer_url("close", rated_poll)).status_code == 302
    headers = {"Authorization": f"bearer {rated_poll.group.organizer_token}"}
    again = at("203.0.113.8").post(f"/api/v1/polls/{rated_poll.pk}/close/", headers=headers)
    assert again.status_code == 429
    assert at("203.0.113.7").post(organizer_url("close", other)).status_code == 302


def test_an_admin_action_counts_each_poll(settings, poll, rated_poll):
    olga = account_for(poll, "olga")
    rated_poll.group.organizers.add(olga.user)
    settings.RATE_LIMITS = 0.002  # Three polls, on this computer.
    form = {"action": "duplicate", "_selected_action": [poll.pk, rated_poll.pk]}
    assert [olga.post("/admin/polls/poll/", form).status_code for _ in range(2)] == [302, 429]
    form |= {"_selected_action": [poll.pk], "select_across": "1"}
    assert olga.post("/admin/polls/poll/", form).status_code == 429
    assert (Group.objects.count(), Poll.objects.count()) == (2, 4)


def test_rating_and_reading_never_touch_the_counters(client, rated_poll):
    item = rated_poll.goods.first().pk
    with CaptureQueriesContext(connection) as queries:
        assert client.post(member_url("autosave", rated_poll), {item: 1}).status_code == 200
        close_poll(rated_poll)
        for url in "/", rated_poll.group.share_url, member_url("member-result", rated_poll):
            assert client.get(url).status_code == 200
    assert not [query for query in queries if "throttle" in query["sql"]]


def test_five_wrong_passwords_stop_that_address_at_every_door_and_nobody_else(poll, wait):
    account_for(poll, "olga"), account_for(poll, "pat")
    doors = ["/admin/login/", group_url("organizer-log-in", poll)]
    for attempt in range(5):
        assert log_in(Client(), "wrong", url=doors[attempt % 2]) != 429
    assert [log_in(Client(), PASSWORD, url=door) for door in doors] == [429, 429]
    assert PASSWORD not in Client().post(doors[0], {"username": "olga", "password": PASSWORD}).text
    assert log_in(Client(), PASSWORD, "pat") == log_in(at("203.0.113.8"), PASSWORD) == 302
    wait(180)
    assert log_in(Client(), PASSWORD) == 302


@pytest.mark.slow
def test_one_address_cannot_try_username_after_username():
    statuses = [log_in(Client(), "wrong", f"user{number}") for number in range(61)]
    assert statuses == [200] * 60 + [429]


def test_right_passwords_use_up_no_guesses(settings, poll):
    settings.RATE_LIMITS = 0.05
    account_for(poll, "olga")
    assert {log_in(Client(), PASSWORD) for _ in range(10)} == {302}


@pytest.mark.slow
def test_guesses_from_many_addresses_are_stopped_and_the_owners_browser_is_not(poll):
    account_for(poll, "olga"), account_for(poll, "pat")
    laptop, pats = at("203.0.113.0"), at("198.51.100.1")
    log_in(laptop, PASSWORD), log_in(pats, PASSWORD, "pat")
    laptop.post("/admin/logout/")
    statuses = [log_in(at(f"203.0.113.{number // 5}"), "wrong") for number in range(101)]
    assert statuses == [200] * 100 + [429]
    assert (log_in(pats, PASSWORD), log_in(laptop, PASSWORD)) == (429, 302)


def test_a_known_browser_has_five_guesses_too(poll):
    olga = account_for(poll, "olga")
    log_in(olga, PASSWORD)
    url = "/account/recovery-code/"
    statuses = [olga.post(url, {"password": "wrong"}).status_code for _ in range(6)]
    assert statuses == [422] * 5 + [429]


@pytest.mark.parametrize(("page", "count"), [("member-result", 3), ("member-csv", 1)])
def test_reading_in_a_loop_stops_one_link_and_writes_nothing(
    rated_poll, settings, wait, page, count
):
    settings.RATE_LIMITS, visitor = 0.01, at("192.0.2.1")
    own, other = (member_url(page, rated_poll, name) for name in ("Ana", "Cy"))
    assert [visitor.get(own).status_code for _ in range(count + 1)] == [*[200] * count, 429]
    assert (visitor.get(other).status_code, Allowance.objects.count()) == (200, 0)
    wait(int(visitor.get(own)["Retry-After"]))
    assert visitor.get(own).status_code == 200


def test_a_room_that_watches_live_results_is_never_stopped(wait):
    tabs = [Meter(RESULT, ("", f"link {n}")) for n in range(100) for _tab in range(5)]
    for _second in range(0, 300, 2):
        for meter in tabs:
            meter.spend()
        wait(2)
    tabs[0].spend(RESULT.count)
    with pytest.raises(Throttled):
        tabs[0].spend()
