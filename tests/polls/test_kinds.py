"""Creating and changing polls of the other kinds."""

import re
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError

import fairvote
from fairvote.polls.forms.fields import QuotasField
from fairvote.polls.kinds import BUDGET, KINDS
from fairvote.polls.models import Poll
from fairvote.polls.money import read_amount, spell_amount
from fairvote.polls.operations import (
    ItemDraft,
    Refused,
    add_members,
    change_settings,
    close_poll,
    duplicate_poll,
    reopen_poll,
    revise_items,
)
from fairvote.polls.snapshot import take_snapshot
from tests.kinds import POLLS
from tests.polls.helpers import account_for, member_url, organizer_url, text_of
from tests.polls.kinds import create, edit, rated


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("0.29", (29, "")),
        ("12,5", (1250, "")),
        ("€1,200.50", (120050, "€")),
        ("1.200,50 €", (120050, "€")),
        ("1 200 000 kr", (120000000, "kr")),
        ("999999999999.99", (99999999999999, "")),
        *((text, None) for text in ("1.200", "1,200,50", "-5", "1e3", "2k", "$5 €", "", "1.2.3")),
    ],
)
def test_an_amount_is_read_to_the_cent_or_not_at_all(text, amount):
    assert read_amount(text) == amount
    assert amount is None or read_amount(spell_amount(*amount)) == amount


@pytest.mark.parametrize(
    ("line", "item"),
    [
        ("Apollo 13: 12,50 | Long", ("Apollo 13", 1250, "Long")),
        ("Apollo 13 €1 200", ("Apollo 13", 120000, "")),
        ("Boat - 40 €", ("Boat", 4000, "")),
        ("Rocky: 2\t9\tLong", ("Rocky: 2", 900, "Long")),
    ],
)
def test_a_cost_follows_a_colon_a_bar_or_a_tab_or_has_a_sign(line, item):
    [read] = BUDGET.read_items(line, "€")
    assert (read.name, read.cost, read.note) == item


@pytest.mark.parametrize(
    ("line", "quota"),
    [
        ("Sci-fi: at most 2", ("Sci-fi", 0, 2)),
        ("At least 1 Top 10", ("Top 10", 1, None)),
        ("Veg | at least 1, at most 3", ("Veg", 1, 3)),
        ("Fish exactly 1", ("Fish", 1, 1)),
    ],
)
def test_a_limit_is_read_either_way_round_and_reads_back(line, quota):
    field = QuotasField()
    [read] = field.clean(line)
    assert tuple(read.values()) == quota
    assert field.clean(field.prepare_value([read])) == [read]


@pytest.mark.parametrize(
    ("kind", "fields", "problem"),
    [
        ("budget", {"items": "Apollo 13"}, "“Apollo 13” has no cost"),
        ("budget", {"items": "Apollo 13 200 €"}, "“Apollo 13 200 €” has no cost"),
        ("budget", {"items": "Boat | cheap"}, "“cheap” is not an amount"),
        ("budget", {"items": "Boat | $5"}, "not in this poll's currency, which is €"),
        ("budget", {"budget": "20.39"}, "would buy nothing: the cheapest item costs 20.40"),
        ("budget", {"budget": "0"}, "Give a budget above 0"),
        ("quotas", {"quotas": "Thrillers: at most 1"}, "They have: Thriller, Classic."),
        ("quotas", {"quotas": "few thrillers"}, "“few thrillers” is not a limit"),
        ("quotas", {"quotas": "Classic: at least 2, at most 1"}, "contradicts itself"),
        (
            "quotas",
            {"quotas": "Thriller: at most 0\nClassic: at least 2"},
            "can meet “Thriller: at most 0” together with “Classic: at least 2”.",
        ),
        ("decisions", {"items": "Coast\nHills"}, "Put a question above “Coast”"),
        ("decisions", {"items": "Where?\nWhen?\nMay"}, "“Where?” has no answers"),
        ("decisions", {"items": "Dogs?\nYes\ndogs?\nyes"}, "“dogs? yes” is listed twice"),
    ],
)
def test_a_refused_form_names_the_cause_and_keeps_its_kind(kind, fields, problem):
    response = create(kind, **fields)
    assert response.status_code == 422
    assert problem in text_of(response)
    assert f"?kind={kind}#new" in response.text
    assert not Poll.objects.exists()


def test_an_edit_that_makes_the_limits_impossible_is_refused_by_name():
    poll = rated("quotas", quotas="Thriller: at most 1\nClassic: at least 2")
    before = take_snapshot(poll)
    for name, changes, cause in (
        ("Emma", {"status": "withdrawn"}, "“Classic: at least 2”. Only 1 would be in that"),
        ("Emma", {"categories": []}, "“Classic: at least 2”. Only 1 would be in that"),
        ("Emma", {"categories": ["classic", "THRILLER"]}, "“Thriller: at most 1” together with"),
        ("Emma", {"status": "vetoed"}, "“Classic: at least 2”. That is with these vetoed: Emma"),
        ("Dune", {"status": "pinned"}, "That is with these pinned: Dune"),
    ):
        with pytest.raises(ValidationError, match=cause):
            edit(poll, name, **changes)
    with pytest.raises(ValidationError, match="No list of 1 from these 4 items"):
        revise_items(poll, k=1)
    assert take_snapshot(poll) == before


def test_pins_must_fit_the_budget_to_the_cent():
    poll = rated("budget")
    edit(poll, "Boat", status="pinned")
    edit(poll, "Museum", status="pinned")
    with pytest.raises(ValidationError, match=r"would cost €100\.01, and the budget is €100"):
        edit(poll, "Museum", status="pinned", cost=3001)
    with pytest.raises(ValidationError, match=r"the budget is €99\.99"):
        revise_items(poll, budget=9999)


@pytest.mark.parametrize(("kind", "name"), [("decisions", "Coast"), ("private", "Piano")])
def test_answers_and_things_to_share_cannot_be_pinned_or_given_a_cost(kind, name):
    poll = rated(kind)
    with pytest.raises(ValidationError, match="no pins or vetoes"):
        edit(poll, name, status="vetoed")
    with pytest.raises(ValidationError, match="the poll has no budget"):
        edit(poll, name, cost=1)
    with pytest.raises(ValidationError, match="no number of picks"):
        revise_items(poll, k=1)


def test_sharing_out_never_grows_past_what_can_be_solved(monkeypatch):
    monkeypatch.setattr("fairvote.polls.kinds.private.MAX_PRIVATE_CELLS", 12)
    poll = rated("private")
    with pytest.raises(ValidationError, match="5 items can be shared out among at most 2"):
        revise_items(poll, add=[ItemDraft("Vase")])
    with pytest.raises(Refused, match="at most 3 members"):
        add_members(poll.group, ["Di"])
    close_poll(poll)
    add_members(poll.group, ["Di"])
    for operation in reopen_poll, duplicate_poll:
        with pytest.raises(Refused, match="at most 3 members"):
            operation(poll)


@pytest.mark.parametrize(
    ("kind", "fields", "label"),
    [
        ("budget", {"cost": "€7.05"}, "New one €7.05"),
        ("quotas", {"categories": "THRILLER"}, "New one Thriller"),
        ("decisions", {"question": "Where?"}, "Hills New one New Dogs?"),
        ("private", {}, "Albums New one"),
    ],
)
def test_a_suggestion_brings_what_its_kind_needs(client, kind, fields, label):
    poll = rated(kind)
    change_settings(poll, allows_suggestions=True, fixed_order=True)
    response = client.post(member_url("suggest", poll), {"name": "New one", **fields}, follow=True)
    assert label in text_of(response)
    assert close_poll(poll).is_ready


@pytest.mark.parametrize("kind", POLLS)
@pytest.mark.slow
def test_forms_sent_back_as_they_came_change_nothing(client, kind):
    poll = rated(kind)
    before, good, admin = take_snapshot(poll), poll.goods.all()[1], account_for(poll, "owner")
    for visitor, url, name in (
        (client, organizer_url("items", poll), "form"),
        (client, organizer_url("item", poll, good.pk), "form"),
        (admin, f"/admin/polls/good/{good.pk}/change/", "adminform"),
        (admin, f"/admin/polls/poll/{poll.pk}/change/", "adminform"),
    ):
        assert visitor.post(url, filled_in(visitor.get(url), name)).status_code == 302, url
    assert take_snapshot(Poll.objects.get()) == before


def filled_in(response, name):
    forms = [getattr(response.context[name], "form", response.context[name])]
    for inline in response.context.get("inline_admin_formsets") or []:
        forms += [inline.formset.management_form, *inline.formset.forms]
    fields = (field for form in forms for field in form)
    filled = [field for field in fields if field.value() not in (None, [])]
    shown = {f.html_initial_name: f.value() for f in filled if f.field.show_hidden_initial}
    return {field.html_name: field.value() for field in filled} | shown


def test_an_old_tab_undoes_no_newer_budget_or_cost(client):
    poll = rated("budget")
    urls = organizer_url("items", poll), organizer_url("item", poll, poll.goods.first().pk)
    terms, boat = (filled_in(client.get(url), "form") for url in urls)
    revise_items(poll, budget=12345)
    edit(poll, "Boat", cost=6999)
    client.post(urls[0], terms | {"items": "Zoo: 5"})
    client.post(urls[1], boat | {"name": "Ship"})
    assert Poll.objects.get().budget == 12345
    assert [poll.goods.get(name=name).cost for name in ("Ship", "Zoo")] == [6999, 500]


def test_the_admin_site_takes_amounts_and_refuses_as_the_pages_do():
    poll = rated("budget")
    admin, url = account_for(poll, "owner"), f"/admin/polls/poll/{poll.pk}/change/"
    form = filled_in(admin.get(url), "adminform")
    assert "would buy nothing" in text_of(admin.post(url, form | {"budget": "5"}))
    admin.post(url, form | {"budget": "1,000.10", "goods-0-cost": "0.07"})
    poll.refresh_from_db()
    assert (poll.budget, poll.goods.first().cost) == (100010, 7)
    close_poll(poll)
    assert "€180.38 is spent, and €819.72 is left" in text_of(admin.get(url))


@pytest.mark.parametrize(
    ("kind", "kept"),
    [
        ("budget", ["Boat", "Yacht"]),
        ("quotas", ["Rebecca", "Dune"]),
        ("decisions", ["Where? Hills", "Dogs? No", "Tents? Yes"]),
        ("private", ["Piano", "Clock", "Rug", "Albums"]),
    ],
)
def test_the_next_round_keeps_the_kind_and_its_terms(client, kind, kept):
    poll = rated(kind)
    close_poll(poll)
    url = organizer_url("next-round", poll)
    keep = {"keep": "all" if kind == "private" else "unpicked"}
    assert client.post(url, filled_in(client.get(url), "form") | keep).status_code == 302
    new = Poll.objects.get(previous=poll)
    assert list(map(str, new.goods.all())) == kept
    for term in "kind", "k", "budget", "currency", "quotas":
        assert getattr(new, term) == getattr(poll, term)
    assert close_poll(new).is_ready


def test_no_page_or_caller_compares_the_name_of_a_kind():
    root = Path(fairvote.__file__).parent.parent
    comparison = re.compile(rf"""kind\S* (==|!=|in|not in) .?["']({"|".join(KINDS)})["']""")
    files = [*root.glob("fairvote/**/*.py"), *root.glob("templates/**/*.html")]
    assert [path for path in files if comparison.search(path.read_text("utf-8"))] == []
