"""test_access.py tries each address. These go into the lists, forms and actions."""

import pytest
from django.contrib.admin.models import LogEntry

from fairvote.polls.models import Good, Member, Poll
from fairvote.polls.operations import ItemDraft, close_poll, revise_items
from fairvote.polls.time_zones import spell_out
from tests import dinners
from tests.polls.admin.helpers import POLLS, act, submit
from tests.polls.helpers import account_for, group_url, next_round, poll_with, ratings_of, text_of

MODELS = ["group", "poll", "member", "good", "valuation", "result"]


@pytest.fixture
def owner(rated_poll):
    return account_for(rated_poll, "owner")


@pytest.fixture
def foreign():
    """Another organizer's group, in which every name holds "Zeb"."""
    poll = poll_with({"Zeb": [5, 1]}, k=1, items=["Zeb 1", "Zeb 2"], title="Zeb")
    account_for(poll, "Zeb")
    return next_round(poll, title="Zeb again")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
@pytest.mark.storage
def test_lists_searches_and_filters_hold_ones_own_rows_alone(
    owner, admin_client, rated_poll, foreign, model
):
    third = next_round(next_round(rated_poll), title="Third")
    poll_with({"Ana": [1]}, k=1).group.organizers.add(owner.user)  # So that filters are shown.
    url = f"/admin/polls/{model}/"
    page = owner.get(url, {"_facets": ""})
    assert ("Dinners" in page.text, "Zeb" in page.text) == (True, False)
    assert owner.get(url, {"q": "n"}).context["cl"].result_count
    assert not owner.get(url, {"q": "zeb"}).context["cl"].result_count
    for spec in page.context["cl"].filter_specs:
        if lookup := getattr(spec, "lookup_kwarg", "").endswith("id__exact") and spec.lookup_kwarg:
            theirs, ours = (
                p.group_id if "group" in lookup else p.pk for p in (foreign, third.previous)
            )
            assert not owner.get(url, {lookup: theirs}).context["cl"].result_count
            assert owner.get(url, {lookup: ours}).context["cl"].result_count
    assert "Zeb" in admin_client.get(url).text


@pytest.mark.parametrize(("model", "field"), [("member", "group"), ("good", "poll")])
def test_drop_downs_offer_and_accept_ones_own_rows_alone(owner, rated_poll, foreign, model, field):
    query = {"app_label": "polls", "model_name": model, "field_name": field}
    offered = owner.get("/admin/autocomplete/", query).json()["results"]
    assert [each["text"] for each in offered] == ["Dinners"]
    url = f"/admin/polls/{model}/add/"
    theirs, ours = (poll.pk if field == "poll" else poll.group_id for poll in (foreign, rated_poll))
    assert "Zeb" not in owner.get(url, {field: theirs}).text
    assert owner.post(url, {field: "junk"}).status_code == 200
    refused = owner.post(url, {field: theirs, "name": "New", "status": "running"})
    assert ("Select a valid choice" in refused.text, "Zeb" in refused.text) == (True, False)
    assert owner.post(url, {field: ours, "name": "New", "status": "running"}).status_code == 302
    assert (rated_poll.goods.count(), rated_poll.seats.count()) == (
        (10, 3) if field == "poll" else (9, 4)
    )


@pytest.mark.parametrize(
    "action", ["start", "close", "reopen", "recompute", "duplicate", "export", "delete_selected"]
)
@pytest.mark.parametrize("across", ["0", "1"])
@pytest.mark.slow
def test_an_action_never_reaches_another_group(owner, foreign, action, across):
    theirs = foreign.group.polls.order_by("pk")
    before = list(theirs.values())
    response = act(owner, action, *theirs, select_across=across, post="yes")
    assert b"Zeb" not in response.getvalue()
    assert list(theirs.values()) == before


def test_an_inline_row_of_another_group_is_left_alone(owner, rated_poll, foreign):
    good, member = foreign.goods.get(), foreign.group.members.get()
    submit(
        owner, f"{POLLS}{rated_poll.pk}/change/", **{"goods-0-id": good.pk, "goods-0-name": "Mine"}
    )
    group = f"/admin/polls/group/{rated_poll.group_id}/change/"
    submit(owner, group, **{"members-0-id": member.pk, "members-0-name": "Mine"})
    assert (Good.objects.get(pk=good.pk).name, Member.objects.get(pk=member.pk).name) == (
        good.name,
        "Zeb",
    )


def test_a_removed_organizer_loses_the_group_and_its_recent_actions(owner, rated_poll, client):
    act(owner, "close", rated_poll)
    assert "Dinners" in owner.get("/admin/").text
    client.post(group_url("remove-organizer", rated_poll, owner.user.pk))
    assert not any("Dinners" in owner.get(url).text for url in ("/admin/", POLLS))
    assert LogEntry.objects.exists()


@pytest.mark.slow
def test_actions_go_through_the_operations(owner, rated_poll):
    assert "has no result to compute again" in act(owner, "recompute", rated_poll).text
    act(owner, "duplicate", rated_poll)
    copy = Poll.objects.get(title="Copy of Dinners")
    assert "Nobody has rated" in act(owner, "close", rated_poll, copy).text
    act(owner, "recompute", rated_poll)
    assert act(owner, "export", rated_poll).json()["result"]["selected"] == dinners.PICKS
    page = text_of(owner.get(f"{POLLS}{rated_poll.pk}/change/"))
    assert all(part in page for part in ("Ana 9 Done", "Proved optimal", "Ana517"))
    act(owner, "reopen", rated_poll)
    assert (Poll.objects.open().count(), rated_poll.results.count()) == (2, 2)
    assert "It was open already" in act(owner, "reopen", rated_poll).text


def test_an_action_on_too_many_polls_does_nothing(owner, rated_poll, monkeypatch):
    monkeypatch.setattr("fairvote.polls.admin.actions.MAX_POLLS_AN_ACTION", 1)
    act(owner, "duplicate", rated_poll)
    for action in "start", "close", "duplicate", "export":
        assert "Choose at most 1 polls" in act(owner, action, *Poll.objects.all()).text
    assert Poll.objects.open().count() == 2


def test_closing_warns_of_new_items_here_too(owner, rated_poll):
    revise_items(rated_poll, add=[ItemDraft("Stew")])
    assert "Dinners: Ana, Ben, Cy" in text_of(act(owner, "close", rated_poll))
    assert Poll.objects.get().is_open
    act(owner, "close", rated_poll, anyway="yes")
    assert not Poll.objects.get().is_open


def test_a_poll_is_edited_through_the_operations(owner, rated_poll):
    changes = {"goods-0-name": "Korma", "goods-1-status": "vetoed", "goods-9-name": "Stew"}
    year = rated_poll.created_at.year + 1
    settings = {
        "k": 4,
        "rule": "nash",
        "closes_at": f"{year}-01-10T09:00",
        "time_zone": "Asia/Tokyo",
    }
    assert (
        submit(owner, f"{POLLS}{rated_poll.pk}/change/", **changes, **settings).status_code == 302
    )
    poll = Poll.objects.get()
    assert (poll.k, poll.rule_changed_late, poll.deadline.hour) == (4, True, 0)
    assert (ratings_of(poll, "Ana")["Korma"], poll.goods.get(name="Dal").status) == (5, "vetoed")
    assert poll.goods.get(name="Stew").added_in


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"k": 10}, "would pick 10 of only 9"),
        ({"k": 0}, "Pick at least one item"),
        ({"ratings_public": "on"}, "already been told who can see"),
        ({"goods-9-name": "CURRY"}, "already"),
        ({"goods-0-link": "javascript:go()"}, "must start with http"),
        ({"closes_at": "2001-01-01T10:00"}, "already passed"),
    ],
)
@pytest.mark.slow
def test_a_refused_edit_says_why_keeps_the_form_and_saves_nothing(
    owner, rated_poll, changes, message
):
    page = submit(owner, f"{POLLS}{rated_poll.pk}/change/", title="Lunches", **changes)
    assert message in text_of(page)
    assert 'value="Lunches"' in page.text
    assert (Poll.objects.get().title, LogEntry.objects.count()) == ("Dinners", 0)


@pytest.mark.slow
def test_a_closed_poll_takes_a_new_title_and_no_other_edit(owner, rated_poll):
    close_poll(rated_poll)
    url = f"{POLLS}{rated_poll.pk}/change/"
    assert submit(owner, url, title="Lunches").status_code == 302
    late = submit(owner, url, k=4, rule="auto", time_zone="UTC")
    assert "takes no more changes" in late.text
    item = f"/admin/polls/good/{rated_poll.goods.first().pk}/change/"
    assert "takes no more changes" in submit(owner, item, name="Korma").text
    assert Poll.objects.values_list("title", "k").get() == ("Lunches", dinners.K)


def test_members_are_added_renamed_and_removed_through_the_operations(owner, rated_poll):
    url = f"/admin/polls/group/{rated_poll.group_id}/change/"
    assert "already" in submit(owner, url, **{"members-3-name": "ben "}).text
    submit(owner, url, name="Home", **{"members-0-name": "Anna", "members-3-name": "Dee"})
    owner.post(f"/admin/polls/member/{Member.objects.get(name='Cy').pk}/delete/", {"post": "yes"})
    assert [seat.member.name for seat in rated_poll.seats.all()] == ["Anna", "Ben", "Dee"]


def test_a_list_too_long_for_one_form_is_edited_row_by_row(owner, rated_poll, monkeypatch):
    monkeypatch.setattr("fairvote.polls.admin.polls.MOST_INLINE_ROWS", 8)
    page = owner.get(f"{POLLS}{rated_poll.pk}/change/")
    assert (page.context["inline_admin_formsets"], "All its items" in page.text) == ([], True)


@pytest.mark.slow
def test_names_stay_text_in_the_admin_site():
    markup = "<i>x</i>"
    poll = poll_with({markup: [1]}, k=1, items=[markup], title=markup)
    owner, result = account_for(poll, "owner"), close_poll(poll)
    rows = [f"poll/{poll.pk}/change", f"group/{poll.group_id}/change", f"result/{result.pk}/change"]
    for page in (*MODELS, *rows, f"poll/{poll.pk}/delete"):
        text = owner.get(f"/admin/polls/{page}/").text
        assert ("&lt;i&gt;x" in text, markup in text) == (True, False), page


def test_ratings_are_headed_in_the_words_of_the_pages(owner):
    assert "Member Item Poll Rating" in text_of(owner.get("/admin/polls/valuation/"))


def test_actions_and_the_result_say_what_is_so(owner, closed_poll):
    page = text_of(act(owner, "close", closed_poll))
    assert ("closed already" in page, "Dinners: Closed." in page) == (True, False)
    act(owner, "reopen", closed_poll)
    assert "See its earlier results" in owner.get(f"{POLLS}{closed_poll.pk}/change/").text
    assert "link now leads to the copy" in text_of(act(owner, "duplicate", closed_poll))


def test_the_poll_list_spells_out_when_each_was_created(owner, rated_poll):
    assert spell_out(rated_poll.created_at, "UTC") in owner.get(POLLS).text


def test_a_users_form_saves_without_djangos_groups_and_permissions(owner, admin_client, rated_poll):
    url = f"/admin/auth/user/{owner.user.pk}/change/"
    assert (
        not {"groups", "user_permissions"}
        & admin_client.get(url).context["adminform"].fields.keys()
    )
    assert submit(admin_client, url, email="olga@example.org").status_code == 302
    assert rated_poll.group.organizers.get().email == "olga@example.org"
