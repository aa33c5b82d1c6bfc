"""Groups that use everything that can be stored."""

from dataclasses import replace
from datetime import datetime

from django.apps import apps
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import override_settings
from django.utils import timezone

from fairvote.polls import operations as do
from fairvote.polls.models import Poll, Subscription
from fairvote.server import database
from tests import dinners
from tests.kinds import POLLS
from tests.polls import kinds
from tests.polls.helpers import PASSWORD, member_named, poll_with, set_status

HALF_STARS = "Name,Dune,Émma,Beloved\nAna,4.5,2,\nBen,1,0,3.5\n".encode()


@override_settings(ALLOWED_HOSTS=["testserver"], QUICK_SECONDS=60)
def keep(backup):
    """Writes `backup`, and gives the other files by name."""
    database.prepare()
    club, account = _club()
    polls = {
        **club,
        **_season(),
        "secret": _secret(),
        **{kind: kinds.rated(kind) for kind in POLLS},
    }
    polls["example"] = do.create_example()
    table = do.fit_table(do.read_upload(HALF_STARS, "ratings.csv"))
    order = do.Order("ratings.csv", wishes={"title": "Half stars", "k": 1})
    polls["half-stars"] = do.import_table(b"", order, table).poll
    polls["erased"] = poll_with(dinners.RATINGS, k=3, items=dinners.ITEMS, ratings_public=True)
    for name in *POLLS, "half-stars", "erased":
        do.close_poll(polls[name])
    do.delete_ratings(member_named(polls["erased"], "Ben"))
    polls["unsolved"] = poll_with(dinners.RATINGS, k=dinners.K, items=dinners.ITEMS)
    with override_settings(QUICK_SECONDS=0):
        do.close_poll(polls["unsolved"])
    call_command("backup", str(backup))
    polls = {name: Poll.objects.get(pk=poll.pk) for name, poll in polls.items()}
    models = [m for m in apps.get_app_config("polls").get_models() if m.__name__ != "Job"]
    contents = {
        "account": account,
        "rows": {model.__name__: model.objects.count() for model in models},
        "polls": {name: _links(poll) for name, poll in polls.items()},
        "groups": ["second-round", "march", "secret"],
    }
    return {
        "contents": contents,
        **{f"export-{name}": do.export_poll(poll) for name, poll in polls.items()},
        **{f"group-{name}": do.export_group(polls[name].group) for name in contents["groups"]},
    }


def _club():
    items = [do.ItemDraft("Curry", "Mild; “with rice”", "https://example.org/curry")]
    first = poll_with(dinners.RATINGS, k=4, items=[*items, *dinners.ITEMS[1:]], title="Dîners 🍲")
    group, ana = first.group, member_named(first, "Ana")
    do.change_settings(first, allows_suggestions=True)
    do.suggest_item(first, ana, do.ItemDraft("=Falafel, <b>fried</b>"))
    do.set_deadline(first, datetime(timezone.now().year + 1, 12, 1, 18), "Europe/Paris")
    do.close_poll(first)
    do.reopen_poll(first)
    set_status(first, Dal="pinned", Roast="vetoed", Soup="withdrawn")
    [zoe] = do.add_members(group, ["Zoë"])
    do.save_ratings(first, zoe, {first.goods.first().pk: 2}, by_organizer=True)
    do.change_rule(first, "leximin")
    do.close_poll(first)
    do.remove_member(member_named(first, "Cy"))
    second = do.start_next_round(first, do.RoundDraft(title="Next week", k=2))
    do.save_ratings(second, ana, {second.goods.last().pk: 0})
    user = User(username="organizer")
    user.set_password(PASSWORD)
    code = do.create_account(group, user)
    account = {"username": user.username, "password": PASSWORD, "recovery_code": code}
    return {"first-round": first, "second-round": second}, account


def _season():
    """A club that nominates, takes turns and has dates. They are far off, so that none passes."""
    terms = {"k": 1, "rule": "nash-ejr", "members": ["Ana", "Ben"], "nominations": True}
    january = do.create_poll(do.PollDraft(title="January", items=[], **terms))
    group, far_off = january.group, datetime(timezone.now().year + 9, 1, 7, 19)
    do.join_group(group, "ليلى", attempt="one")
    for member, book in zip(group.members.all(), ["Dune", "Emma", "红楼梦"], strict=True):
        do.suggest_item(january, member, do.ItemDraft(book, f"{member.name} likes it"))
    do.start_rating(january)
    books = list(january.goods.all())
    for member, row in zip(group.members.all(), [[5, 4, 0], [5, 4, 1], [0, 1, 5]], strict=True):
        do.replace_ballot(january, member, {b.pk: r for b, r in zip(books, row, strict=True)})
    do.revise_items(january, edit={books[1].pk: replace(books[1].as_edit(), name="Persuasion")})
    do.close_poll(january)
    do.set_schedule(january, far_off, "weekday-of-month", "Europe/Berlin")
    do.mark_done(january, january.dates.get().good_id, is_done=True)
    february = do.start_next_round(january, do.RoundDraft(title="February", nominations=False))
    do.close_poll(february)
    march = do.start_next_round(february, do.RoundDraft(title="March", nominations=True))
    do.set_rhythm(group, far_off, "month", "Europe/Berlin", 7)
    ana = member_named(march, "Ana")
    address = {"address": "ana@mailbox.example", "language": "de", "is_confirmed": True}
    Subscription.objects.create(group=group, member=ana, link=ana.token, **address)
    return {"january": january, "february": february, "march": march}


def _secret():
    poll = poll_with(dinners.RATINGS, k=2, items=dinners.ITEMS, secret_ballots=True)
    for member in poll.group.members.all():
        do.accept_invitation(member, attempt="one")
    do.close_poll(poll)
    do.add_members(poll.group, ["Invited"])
    return poll


def _links(poll):
    members = [seat.member for seat in poll.seats.all()]
    return {
        "id": poll.pk,
        "organizer_token": poll.group.organizer_token,
        "links": [poll.organizer_url, poll.share_url, *(member.url for member in members)],
        "ballots": {member.token: do.read_ballot(poll, member) for member in members},
    }
