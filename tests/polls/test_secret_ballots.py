"""Choosing secret ballots, and each side door. test_secret_access.py compares every route."""

import json
import re
from datetime import datetime

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from fairvote.polls.models import Group, Member, Poll
from fairvote.polls.operations import (
    ItemDraft,
    Refused,
    add_members,
    change_settings,
    close_poll,
    delete_poll,
    delete_ratings,
    duplicate_poll,
    finish_ballot,
    new_device_code,
    read_ballot,
    recompute_result,
    remove_member,
    reopen_poll,
    replace_ballot,
    replace_member_link,
    revise_items,
    set_rhythm,
    use_device_code,
)
from fairvote.polls.operations.automatic_rounds import start_due_rounds
from fairvote.polls.operations.closing import _overdue
from fairvote.polls.policy import ORGANIZER, Viewer, token_to_send
from fairvote.polls.presenters.progress import wait_for_result
from tests.polls.admin.helpers import submit
from tests.polls.helpers import (
    account_for,
    group_url,
    member_named,
    member_url,
    next_round,
    organizer_url,
    pass_deadline,
    poll_with,
    text_of,
)
from tests.polls.secret import accept_all, rate, secret_poll

RATINGS = {"Ana": [5, 1, 0], "Ben": [4, 0, 2], "Cy": [0, 1, 5]}
NEW = {"title": "Books", "k": 1, "items": ["A", "B", "C"], "members": list(RATINGS)}


def api(method, path, token=None, body=None):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    content = "" if body is None else json.dumps(body)
    return Client().generic(method, f"/api/v1/{path}", content, "application/json", headers=headers)


def as_organizer(poll, method, path, body=None):
    return api(method, path.format(id=poll.pk), poll.group.organizer_token, body)


def result_for(poll, name=None):
    token = member_named(poll, name).token if name else poll.group.organizer_token
    return api("GET", f"polls/{poll.pk}/result/", token).json()


def url_to_send(member):
    token = token_to_send(ORGANIZER, member)
    return token and reverse("personal", args=[token])


def accept(client, url):
    attempt = re.search('name="attempt" value="(.*?)"', client.get(url).text)[1]
    return attempt, client.post(url, {"attempt": attempt})


@pytest.fixture
def secret():
    return secret_poll(RATINGS, k=1, rule="nash-ejr")


@pytest.fixture
def decided(secret):
    close_poll(secret)
    return secret


# Choosing it


def test_the_home_page_creates_a_secret_poll_whose_ballot_says_what_is_left_to_know(client):
    client.post("/", {"title": "Books", "items": "A\nB", "k": 1, "secret_ballots": "on"})
    poll = Poll.objects.get(secret_ballots=True, group__secret_ballots=True)
    ballot = client.post(poll.share_url, {"name": "Ana", "attempt": "a" * 32}, follow=True)
    assert "Your ballot is secret, even from the organizer." in text_of(ballot)
    assert "above all in a small group" in text_of(ballot)
    assert "Whoever runs this server can read its database." in text_of(ballot)
    assert member_named(poll, "Ana").token not in Client().get(group_url("members", poll)).text


def test_the_tokens_of_the_apis_first_answer_rate_and_are_never_shown_again():
    made = api("POST", "polls/", body=NEW | {"secret_ballots": True}).json()
    path, ana = f"polls/{made['id']}/", made["members"][0]
    listed = api("GET", "group/members/", made["organizer_token"]).json()["results"]
    assert [(each["token"], each["url"]) for each in listed] == [(None, None)] * 3
    ratings = {"ratings": {str(made["items"][1]["id"]): 4}}
    assert api("PUT", f"{path}ballot/", ana["token"], ratings).json() == ratings
    assert api("POST", f"{path}close/", made["organizer_token"]).json()["members"] == []
    [own] = api("GET", f"{path}result/", ana["token"]).json()["members"]
    assert (own["name"], own["utility"]) == ("Ana", 4)


def test_the_pages_take_such_a_token_only_as_an_invitation(client):
    made = api("POST", "polls/", body=NEW | {"secret_ballots": True}).json()
    ana = made["members"][0]
    assert "Are you Ana?" in text_of(client.get(f"{ana['url']}{made['id']}/", follow=True))
    code = api("POST", "group/device-code/", ana["token"]).json()["code"]
    accept(client, ana["url"])
    assert api("GET", f"polls/{made['id']}/ballot/", ana["token"]).status_code == 401
    assert api("POST", "device/", body={"code": code}).status_code == 400


@pytest.mark.parametrize("more", ["ratings_public", "live_results"])
def test_it_goes_with_neither_public_ratings_nor_live_results(secret, more):
    refused = api("POST", "polls/", body=NEW | {"secret_ballots": True, more: True})
    assert (refused.status_code, list(refused.json())) == (400, ["secret_ballots"])
    assert as_organizer(secret, "PATCH", "polls/{id}/", {more: True}).status_code == 409
    with pytest.raises(ValidationError, match="cannot go with"):
        next_round(secret, carry_ratings=False, **{more: True})
    with pytest.raises(IntegrityError):
        Poll.objects.update(**{more: True})


@pytest.mark.parametrize("way", ["page", "api", "admin"])
def test_it_can_be_chosen_until_someone_rates(client, poll, way):
    Poll.objects.update(live_results=True)
    if way == "page":
        client.post(organizer_url("change-privacy", poll), {"secret_ballots": "on"})
    elif way == "api":
        as_organizer(poll, "PATCH", "polls/{id}/", {"secret_ballots": True})
    else:
        owner, address = account_for(poll, "owner"), f"/admin/polls/poll/{poll.pk}/change/"
        submit(owner, address, secret_ballots="on")
        assert 'name="secret_ballots"' not in owner.get(address).text
    poll.refresh_from_db()
    assert (poll.secret_ballots, poll.live_results) == (True, False)


def test_it_cannot_be_chosen_once_someone_has_rated(rated_poll):
    with pytest.raises(Refused, match="already rated"):
        change_settings(rated_poll, secret_ballots=True)
    with pytest.raises(Refused, match="already rated"):
        change_settings(duplicate_poll(rated_poll), secret_ballots=True)
    close_poll(rated_poll)
    with pytest.raises(Refused, match="has closed"):
        change_settings(rated_poll, secret_ballots=True)
    assert not Group.objects.get().secret_ballots


def test_it_is_never_undone(client):
    poll = secret_poll({}, k=1, items=["A", "B"])
    assert as_organizer(poll, "PATCH", "polls/{id}/", {"secret_ballots": False}).status_code == 409
    client.post(organizer_url("change-privacy", poll), {})
    assert Poll.objects.get().secret_ballots


def test_every_later_round_has_it(client, decided):
    with pytest.raises(ValidationError, match="cannot be undone"):
        next_round(decided, secret_ballots=False)
    client.post(organizer_url("next-round", decided), {"title": "Next", "k": 1, "keep": "all"})
    second = Poll.objects.get(previous=decided)
    rate(second, RATINGS)
    close_poll(second)
    set_rhythm(decided.group, datetime(2030, 1, 1), "week", "UTC", 3)
    Group.objects.update(next_round_at=timezone.now())
    start_due_rounds()
    duplicate_poll(second)
    assert list(Poll.objects.values_list("secret_ballots", flat=True)) == [True] * 4


# A group that began without it


@pytest.fixture
def mixed():
    """An ordinary round, the links that the organizer copied then, and a secret round after it."""
    first = poll_with(RATINGS, k=1, rule="nash-ejr", ratings_public=True)
    copied = {member.name: member.token for member in first.group.members.all()}
    return first, copied, next_round(first, keep="all", secret_ballots=True)


def test_links_and_codes_from_before_open_nothing(client, poll, ana):
    code, save = new_device_code(poll.group, Viewer(ana)), member_url("autosave", poll)
    assert client.post(save, {}).status_code == 200
    change_settings(poll, secret_ballots=True)
    assert client.post(save, {}).status_code == 404
    assert "invitation" in api("GET", f"polls/{poll.pk}/ballot/", ana.token).json()["detail"]
    with pytest.raises(ValidationError):
        use_device_code(code)
    with pytest.raises(Refused):
        new_device_code(poll.group, Viewer(ana))


def test_a_members_browser_leads_them_to_their_invitation(client, poll, ana):
    bookmark = member_url("ballot", poll)
    client.get(bookmark)
    change_settings(poll, secret_ballots=True)
    for page in "/", "/my-groups/", poll.share_url:
        assert ana.token in client.get(page).text
        assert member_named(poll, "Ana").token not in client.get(page).text
    assert client.get(bookmark).url == ana.url
    accept(client, ana.url)
    assert "Your ballot is secret" in text_of(client.get(bookmark, follow=True))


def test_the_organizer_still_sees_the_earlier_rounds_but_no_say_or_wait(mixed):
    first, _copied, second = mixed
    accept_all(second.group)
    rate(second, RATINGS)
    close_poll(second)
    records = as_organizer(second, "GET", "group/records/").json()["results"]
    assert {each["poll"] for record in records for each in record["rounds"]} == {first.pk}
    assert [record["standing"] for record in records] == [None] * 3
    assert len(result_for(first)["members"]) == 3
    assert result_for(second)["members"] == []
    assert result_for(second, "Cy")["members"][0]["waited"] == 1


def test_no_earlier_round_comes_back_as_an_ordinary_one(mixed):
    first, _copied, second = mixed
    with pytest.raises(Refused, match="final"):
        reopen_poll(first)
    delete_poll(second)
    assert duplicate_poll(first).secret_ballots
    assert next_round(first).secret_ballots


# Invitations


def test_an_invitation_works_once_and_then_only_in_that_browser(client, secret):
    [dee] = add_members(secret.group, ["Dee"])
    invitation = url_to_send(dee)
    assert invitation in client.get(group_url("members", secret)).text
    assert dee.token not in client.get(invitation).text
    attempt, accepted = accept(client, invitation)
    own = member_named(secret, "Dee").url
    assert accepted.url == own != dee.url
    assert Client().post(invitation, {"attempt": attempt}).url == own  # A double tap.
    assert client.get(invitation).url == own
    for late in Client().get(invitation), Client().post(invitation, {"attempt": "b" * 32}):
        assert (late.status_code, own in late.text) == (410, False)
    assert "They have their link." in text_of(client.get(group_url("member", secret, dee.pk)))


def test_the_api_trades_an_invitation_for_a_token_once(secret):
    sent = as_organizer(secret, "POST", "group/members/", {"name": "Dee"}).json()
    assert api("GET", "group/", sent["token"]).status_code == 401
    own = api("POST", "invitation/", body={"token": sent["token"]}).json()
    assert api("GET", "group/", own["token"]).json()["member"]["name"] == "Dee"
    assert api("POST", "invitation/", body={"token": sent["token"]}).status_code == 409
    assert api("POST", "invitation/", body={"token": own["token"]}).status_code == 400


def test_replacing_an_open_invitation_keeps_the_member(client, secret):
    [dee] = add_members(secret.group, ["Dee"])
    old = url_to_send(dee)
    assert replace_member_link(dee).pk == dee.pk
    assert client.get(old).status_code == 404
    assert "Are you Dee?" in text_of(client.get(url_to_send(member_named(secret, "Dee"))))


def test_a_replaced_link_shows_no_old_rating_card_say_or_wait(decided):
    second, cy = next_round(decided, keep="all"), member_named(decided, "Cy")
    finish_ballot(second, cy, {})
    sent = as_organizer(second, "POST", f"group/members/{cy.pk}/new-link/").json()
    token = api("POST", "invitation/", body={"token": sent["token"]}).json()["token"]
    assert api("GET", "group/", cy.token).status_code == 401
    assert api("GET", f"polls/{second.pk}/ballot/", token).json() == {"ratings": {}}
    assert api("GET", f"polls/{decided.pk}/result/", token).status_code == 404
    assert api("GET", "group/records/", token).json()["results"] == []
    assert result_for(decided)["voters"] == 3


@pytest.mark.parametrize("is_secret", [False, True])
def test_the_organizer_is_told_what_a_new_link_costs(client, is_secret):
    poll = secret_poll(RATINGS, k=1, secret_ballots=is_secret)
    page = text_of(client.get(group_url("new-member-link", poll, member_named(poll, "Cy").pk)))
    assert ("start again as a newcomer" in page) is is_secret
    assert ("They keep their ratings" in page) is not is_secret


def test_the_organizer_can_erase_whoever_has_left_from_the_result(client, decided):
    cy = member_named(decided, "Cy")
    client.post(group_url("new-member-link", decided, cy.pk))
    erase = group_url("erase-member", decided, cy.pk)
    assert erase in client.get(organizer_url("organizer-result", decided)).text
    client.post(erase)
    decided.result.refresh_from_db()
    assert "Cy" not in json.dumps([decided.result.snapshot, decided.result.report])


# What the organizer can do


def test_the_organizer_neither_reads_nor_enters_a_ballot(client, secret):
    ana = member_named(secret, "Ana")
    for method, body in ("GET", None), ("PUT", {"ratings": {}}):
        assert (
            as_organizer(secret, method, f"polls/{{id}}/ballots/{ana.pk}/", body).status_code == 409
        )
    assert client.get(organizer_url("enter-ballot", secret, ana.pk)).status_code == 404
    assert client.post(organizer_url("enter-autosave", secret, ana.pk)).status_code == 404
    assert as_organizer(secret, "GET", "polls/{id}/ratings.csv").status_code == 409
    with pytest.raises(Refused):
        replace_ballot(secret, ana, {}, by_organizer=True)
    assert list(read_ballot(secret, ana).values()) == RATINGS["Ana"]


def test_a_result_is_final(client, decided):
    for again in reopen_poll, recompute_result, lambda p: change_settings(p, rule="popular"):
        with pytest.raises(Refused, match="final"):
            again(decided)
    for change in {"k": 2}, {"add": [ItemDraft("D")]}:
        with pytest.raises(Refused):
            revise_items(decided, **change)
    assert decided.results.count() == 1
    assert "Reopen" not in text_of(client.get(decided.organizer_url))


def test_a_search_shows_no_picks_and_only_its_failure_lets_the_poll_reopen(secret, no_time):
    close_poll(secret)
    secret.jobs.update(state="running", progress={"selected": ["A"], "seconds": 1})
    for viewer in ORGANIZER, Viewer(member_named(secret, "Ana")):
        assert wait_for_result(secret, viewer).picks == []
    with pytest.raises(Refused, match="final"):
        reopen_poll(secret)
    secret.jobs.update(state="failed")
    reopen_poll(secret)
    assert secret.is_open


def test_new_items_ask_everyone_to_finish_again(secret):
    def done():
        rows = as_organizer(secret, "GET", "polls/{id}/ballots/").json()["results"]
        return [(row["is_done"], row["rated"]) for row in rows]

    assert done() == [(True, None)] * 3
    revise_items(secret, add=[ItemDraft("D")])
    finish_ballot(secret, member_named(secret, "Ben"), {})
    assert done() == [(False, None), (True, None), (False, None)]


def test_carried_ratings_count_only_once_their_member_is_back(decided):
    second, cy = next_round(decided, keep="all"), member_named(decided, "Cy")
    assert list(read_ballot(second, cy).values()) == RATINGS["Cy"]
    with pytest.raises(Refused, match="Nobody has rated"):
        close_poll(second)
    assert not _overdue(Poll.objects.filter(pk=second.pk))
    finish_ballot(second, cy, {})
    pass_deadline(second)
    assert _overdue(Poll.objects.filter(pk=second.pk))
    assert (result_for(second)["voters"], result_for(second)["selected"]) == (1, ["C"])


def test_the_next_round_does_not_tell_who_ticked_only_the_winner(client):
    rows = {f"M{n}": [1, None, None] if n < 2 else [1, n % 2, 1 - n % 2] for n in range(8)}
    second = next_round(secret_poll(rows, k=1, ballot_style="ticks"))
    listed = as_organizer(second, "GET", "polls/{id}/ballots/").json()["results"]
    assert len({json.dumps(row | {"member": 0, "name": ""}) for row in listed}) == 1
    assert text_of(client.get(second.organizer_url)).count("Not done") == 8


@pytest.mark.parametrize("reader", [None, "M0"])
def test_two_rounds_that_differ_by_one_member_have_no_counts_to_subtract(reader):
    def told(away):
        rows = {f"M{n}": [5, n % 3, n % 2] for n in range(7)} | {"Away": away}
        first = secret_poll(rows, k=1, rule="nash")
        second = next_round(first, keep="all")
        rate(second, {name: row for name, row in rows.items() if name != "Away"})
        close_poll(second)
        token = member_named(first, reader).token if reader else first.group.organizer_token
        paths = (f"polls/{p.pk}/result/why-not/{p.goods.last().pk}/" for p in (first, second))
        asked = [api("GET", path, token).json() for path in paths]
        assert [(each["verdict"], each["comparison"]) for each in asked] == [("secret", None)] * 2
        return [result_for(poll, reader) for poll in (first, second)]

    loves_the_pick, loves_another = told([5, 1, 0]), told([1, 0, 5])
    assert loves_the_pick == loves_another
    assert loves_the_pick[0]["selected"] == ["A"]


def test_a_guarantee_that_fails_is_reported_without_its_count(client):
    poll = secret_poll({"Ana": [0, 0, 1], "Ben": [2, 2, 0]}, k=2, rule="popular")
    close_poll(poll)
    result, page = result_for(poll), text_of(client.get(organizer_url("organizer-result", poll)))
    assert set(result["counts"].values()) == {None}
    assert (result["unrepresented"]["members"], result["core"]["members"]) == (None, None)
    for what in "get less than their share", "get less than they were owed", "would do better":
        assert f"Some people {what}" in page


def test_whoever_missed_a_round_is_not_told_the_others_mean_as_their_say(client):
    rows = RATINGS | {"Dee": [None] * 3}
    second = next_round(secret_poll(rows, k=1, rule="nash-ejr"), keep="all")
    ballot = text_of(client.get(member_url("ballot", second, "Dee")))
    assert "you start with an average say" in ballot
    rate(second, rows | {"Dee": [1, 0, 0]})
    close_poll(second)
    assert [result_for(second, name)["members"][0]["say"] for name in ("Cy", "Dee")] == [1, None]
    [record] = api("GET", "group/records/", member_named(second, "Dee").token).json()["results"]
    assert record["standing"]["say"] is None


def test_the_calendar_changes_with_its_events_and_not_with_the_ratings(client, secret):
    def stamps():
        feed = client.get(secret.group.calendar_url).text
        return re.search(r"SEQUENCE:(\d+)", feed)[1], re.search(r"DTSTAMP:(\d{4})", feed)[1]

    year = timezone.now().year
    change_settings(secret, deadline=datetime(year + 2, 1, 1), time_zone="UTC")
    Poll.objects.update(calendar_changed_at=timezone.now().replace(2020, 1, 1))
    rate(secret, RATINGS)
    revise_items(secret, add=[ItemDraft("D")])
    change_settings(secret, time_zone="Europe/Berlin")
    assert stamps() == ("1", "2020")
    change_settings(secret, title="Films")
    change_settings(secret, deadline=datetime(year + 2, 2, 1))
    assert stamps() == ("3", str(year))


KINDS = {
    "picks": {"k": 1, "rule": "nash-ejr"},
    "private": {"kind": "private"},
    "budget": {"budget": 500, "items": [ItemDraft(name, cost=300) for name in "ABC"]},
    "decisions": {"items": [ItemDraft(name, question="Which?") for name in "ABC"]},
}


@pytest.mark.parametrize("kind", KINDS)
def test_deleting_ratings_changes_no_figure_that_others_see(client, kind):
    poll = secret_poll(RATINGS, **KINDS[kind])
    close_poll(poll)
    before = result_for(poll), result_for(poll, "Ana")
    delete_ratings(member_named(poll, "Cy"))
    assert before[0]["members"] == []
    assert (result_for(poll), result_for(poll, "Ana")) == tuple(
        each | {"ratings_deleted": True} for each in before
    )
    [own] = result_for(poll, "Cy")["members"]
    assert (own["indifferent"], own["utility"], own["personal_best"]) == (True, 0, 0)
    remove_member(member_named(poll, "Ben"), from_results=True)
    assert result_for(poll)["counts"] == before[0]["counts"]
    pages = [member_url("member-result", poll, name) for name in ("Ana", "Cy")]
    for page in organizer_url("organizer-result", poll), *pages:
        assert "after the close. The picks stand." in text_of(client.get(page))
    delete_ratings(member_named(poll, "Ana"))
    assert Poll.objects.get().result.report is None


def test_a_member_reads_their_own_say_and_no_comparison(client, decided):
    card = text_of(client.get(member_url("member-result", decided, "Cy")))
    assert "You keep your say" in card
    assert "certain within 3 rounds" in card
    second = next_round(decided)
    assert "Your say this round is 1/3." in text_of(client.get(member_url("ballot", second)))
    group = client.get(reverse("member-group", args=[member_named(second, "Ana").token]))
    assert "1/3" in text_of(group)
    assert "Cy" not in text_of(group)


# Exports


@pytest.mark.parametrize("kind", KINDS)
def test_an_export_restores_the_picks_and_says_what_it_lacks(client, kind):
    poll = secret_poll(RATINGS, **KINDS[kind])
    picks = close_poll(poll).summary["picks"]
    export = as_organizer(poll, "GET", "polls/{id}/export/").json()
    assert [member["ratings"] for member in export["members"]] == [[None] * 3] * 3
    assert export["result"] is None
    made = api("POST", "polls/import/", body=export).json()
    restored = Poll.objects.get(pk=made["id"], secret_ballots=True, group__secret_ballots=True)
    assert ["holds no ratings" in note for note in made["notes"]] == [True]
    assert restored.result.summary["picks"] == picks
    assert "not stored here" in text_of(client.get(organizer_url("organizer-result", restored)))
    assert next_round(restored, k=poll.k, keep="all").secret_ballots


def test_a_groups_export_keeps_the_ordinary_rounds_whole(mixed):
    first, _copied, second = mixed
    accept_all(second.group)
    rate(second, RATINGS)
    rate(next_round(second, keep="all"), RATINGS)
    export = as_organizer(first, "GET", "group/export/").json()
    assert [record["poll"] for record in export["records"]] == [first.pk]
    group = Poll.objects.get(pk=api("POST", "polls/import/", body=export).json()["id"]).group
    polls = list(group.polls.order_by("pk"))
    assert [(poll.secret_ballots, poll.is_open) for poll in polls] == [
        *((False, False), (True, False), (True, True))
    ]
    rated = Member.objects.filter(group=group).values_list("valuations__good__poll", flat=True)
    assert set(rated) == {polls[0].pk}
    assert all(member.is_invited and not url_to_send(member) for member in group.members.all())


def test_a_file_cannot_make_a_secret_poll_show_more(secret):
    export = as_organizer(secret, "GET", "polls/{id}/export/").json() | {"live_results": True}
    assert list(api("POST", "polls/import/", body=export).json()) == ["secret_ballots"]


@pytest.mark.parametrize("is_secret", [False, True])
def test_someone_who_lost_their_link_is_told_what_a_new_one_costs(client, is_secret):
    poll = poll_with({"Ana": [1, 2]}, k=1, secret_ballots=is_secret)
    page = client.post(poll.share_url, {"name": "Ana", "attempt": "a" * 32})
    assert ("start again without your ratings" in page.text) is is_secret
    assert ("ask the organizer to send it" in page.text) is not is_secret
