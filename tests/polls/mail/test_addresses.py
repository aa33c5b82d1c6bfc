"""Giving, confirming and withdrawing an address, and getting a lost link."""

import re

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from fairvote.polls.mail.subscriptions import drop_old_addresses
from fairvote.polls.models import Group, Member, Message, Subscription
from fairvote.polls.operations import (
    close_poll,
    delete_group,
    delete_poll,
    remove_member,
    replace_member_link,
    replace_organizer_link,
)
from fairvote.polls.operations.hidden_groups import purge
from fairvote.tokens import new_token
from tests.polls.helpers import member_named, poll_with, text_of
from tests.polls.mail.helpers import (
    ANA,
    BEN,
    OLGA,
    SITE,
    database,
    deliver,
    give,
    mail_page,
    news,
    path_of,
    subscribe,
)

pytestmark = pytest.mark.slow

LOST = "/mail/lost-link/"
RESULT = "The result is in"


def test_a_confirmed_address_gets_the_link(smtp, poll, ana, client):
    assert "Check your inbox" in text_of(give(poll, "Ana", " Ana@Mailbox.example "))
    assert smtp.tried == []  # The request left it to a worker.
    [request] = deliver(smtp)
    assert (request.recipients, request["Subject"]) == ([ANA], "Confirm your address")
    assert ana.token not in request.text
    for _tap in range(2):
        confirmed = client.post(path_of(request.links[0]), follow=True)
        assert "Your address is confirmed" in text_of(confirmed)
        assert ana.token not in confirmed.text
    [message] = deliver(smtp)
    assert message.links[0] == SITE + ana.url
    assert "Messages go to 1 confirmed address" in text_of(client.get(mail_page(poll, "Ana")))


def test_an_unconfirmed_address_gets_nothing_else_and_is_deleted(smtp, rated_poll, client, wait):
    give(rated_poll, "Ana", ANA)
    [request] = deliver(smtp)
    close_poll(rated_poll)
    client.post(LOST, {"address": ANA})
    assert deliver(smtp) == []
    wait(days=2)
    assert client.post(path_of(request.links[0])).status_code == 404
    drop_old_addresses()
    assert ANA not in database()


def test_a_scanner_that_opens_every_link_changes_nothing(smtp, rated_poll):
    subscribe(smtp, rated_poll, "Ana", ANA)
    subscribe(smtp, rated_poll, None, OLGA)
    give(rated_poll, "Ben", BEN)
    close_poll(rated_poll)
    deliver(smtp)
    before, scanner = database(), Client()
    links = {path_of(link) for message in smtp.inbox for link in message.links}
    assert len(links) == 10
    for link in *links, f"{LOST}?address={ANA}", f"{mail_page(rated_poll, 'Cy')}?address={ANA}":
        for method in scanner.get, scanner.head:
            assert method(link, follow=True).status_code == 200, link
    assert scanner.get(mail_page(rated_poll, "Ana") + "remove/").status_code == 405
    assert database() == before


def test_only_unsubscribing_takes_a_post_from_another_site(smtp, rated_poll):
    message = subscribe(smtp, rated_poll, "Ana", ANA)
    give(rated_poll, "Ben", BEN)
    [request] = deliver(smtp)
    provider, page = Client(enforce_csrf_checks=True), mail_page(rated_poll, "Ana")
    for path in path_of(request.links[0]), LOST, page, f"{page}remove/":
        assert provider.post(path, {"address": ANA}).status_code == 403
    assert message["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    [link] = re.findall(rb"^List-Unsubscribe: <(\S+)>\r$", message.raw, re.M)
    assert link.decode() == message.links[-1]
    close_poll(rated_poll)
    for _click in range(2):
        answer = provider.post(path_of(link.decode()), {"List-Unsubscribe": "One-Click"})
        assert (answer.status_code, "You are unsubscribed" in answer.text) == (200, True)
    assert deliver(smtp) == []
    assert ANA not in database()


def test_the_request_to_confirm_holds_nothing_that_a_user_typed(smtp):
    poll = poll_with({"Zebulon": [1, 0]}, k=1, title="Zebulon", items=["Zebulon 1", "Zebulon 2"])
    give(poll, "Zebulon", ANA)
    give(poll, None, OLGA)
    assert [b"Zebulon" in message.raw for message in deliver(smtp)] == [False, False]


def test_a_stranger_is_asked_three_times_a_day_whatever_the_group_or_spelling(smtp, wait):
    def ask(address):
        page = text_of(give(poll_with({"Oz": [1]}, k=1), "Oz", address))
        return page, len(deliver(smtp))

    spellings = ["ana", "ANA", "ana+1", "a.na", "ana+2"]
    pages, counts = zip(*(ask(f"{name}@mailbox.example") for name in spellings), strict=True)
    assert counts == (1, 1, 1, 0, 0)
    assert len(set(pages)) == 1
    wait(hours=8)
    assert [ask(ANA)[1], ask(ANA)[1]] == [1, 0]


def test_confirming_uses_up_nothing_so_a_parent_can_sign_up_for_everyone(smtp, poll):
    for name in "Ana", "Ben", "Cy", None:
        assert subscribe(smtp, poll, name, OLGA)["Subject"] == "Your link"


def test_a_stranger_who_declines_is_left_alone_for_thirty_days(smtp, poll, client, wait):
    give(poll, "Ana", ANA)
    client.post(path_of(deliver(smtp)[0].links[-1]))
    assert ANA not in database()
    wait(days=29)
    give(poll, "Ben", ANA)
    assert deliver(smtp) == []
    wait(days=2)
    give(poll, "Ben", ANA)
    assert len(deliver(smtp)) == 1


def test_one_link_and_one_network_can_ask_only_so_often(smtp, poll, settings, client):
    codes = [give(poll, "Ana", f"{number}{ANA}").status_code for number in range(11)]
    assert codes == [200] * 10 + [429]
    settings.RATE_LIMITS = 0.01
    far = Client(REMOTE_ADDR="203.0.113.9")
    paths = [LOST, mail_page(poll, "Ben"), mail_page(poll), mail_page(poll, "Cy"), LOST]
    assert [far.post(path, {"address": BEN}).status_code for path in paths] == [302] * 3 + [429] * 2


def test_a_double_tap_sends_one_request_and_asking_later_sends_the_same_link(smtp, poll, wait):
    for _tap in range(2):
        give(poll, "Ana", ANA)
        deliver(smtp)
    wait(minutes=2)
    give(poll, "Ana", ANA)
    deliver(smtp)
    first, second = smtp.inbox
    assert first.links == second.links


def test_correcting_a_mistyped_address_voids_its_request(smtp, poll, client):
    give(poll, "Ana", BEN)
    [astray] = deliver(smtp)
    give(poll, "Ana", ANA)
    assert client.post(path_of(astray.links[0])).status_code == 404
    assert BEN not in database()


@pytest.mark.parametrize(
    "typed",
    [
        "",
        "ana",
        "ana@localhost",
        "ana@127.0.0.1",
        "ana@[127.0.0.1]",
        f"{ANA}, {BEN}",
        f"{ANA}\r\nBcc: {BEN}",
        f"Buy now <{ANA}>",
        '"buy now"@mailbox.example',
        "=?utf-8?q?ben?=@mailbox.example",
        "ben%other.example@mailbox.example",
        "aña@mailbox.example",
        "ana@straße.example",
        "ana@mailbox..example",
        "ana\0@mailbox.example",
        "a" * 250 + ANA,
    ],
)
def test_anything_but_one_plain_address_is_refused(smtp, poll, client, typed):
    assert give(poll, "Ana", typed).status_code == 422
    assert client.post(LOST, {"address": typed}).status_code == 422
    assert not Subscription.objects.exists()


def test_unusual_but_real_addresses_arrive(smtp, poll):
    give(poll, "Ana", "o'neil+club@bücher.example")
    assert deliver(smtp)[0].recipients == ["o'neil+club@xn--bcher-kva.example"]


def test_a_members_new_address_takes_over_once_it_is_confirmed(smtp, rated_poll, client):
    subscribe(smtp, rated_poll, "Ana", ANA)
    give(rated_poll, "Ana", BEN)
    [request] = deliver(smtp)
    close_poll(rated_poll)
    assert news(smtp) == [(ANA, RESULT)]
    client.post(path_of(request.links[0]))
    assert news(smtp) == [(BEN, "Your link")]
    assert ANA not in database()


def test_confirming_an_address_again_doubles_nothing(smtp, rated_poll, client):
    first = subscribe(smtp, rated_poll, None, OLGA)
    assert subscribe(smtp, rated_poll, None, OLGA).links == first.links
    close_poll(rated_poll)
    assert news(smtp) == [(OLGA, RESULT)]


def test_each_of_several_organizers_gets_messages(smtp, rated_poll):
    for address in ANA, OLGA:
        link = subscribe(smtp, rated_poll, None, address).links[0]
        assert link == SITE + rated_poll.group.organizer_url
    close_poll(rated_poll)
    assert news(smtp) == [(ANA, RESULT), (OLGA, RESULT)]


def test_whoever_opens_a_members_link_can_neither_read_nor_guess_the_address(smtp, poll, client):
    subscribe(smtp, poll, "Ana", ANA)
    assert "mailbox" not in client.get(mail_page(poll, "Ana")).text
    right, wrong = give(poll, "Ana", ANA), give(poll, "Ana", BEN)
    assert text_of(right) == text_of(wrong)
    assert "mailbox" not in right.text + wrong.text


def test_each_page_takes_its_own_token_alone(smtp, poll, ana):
    subscribe(smtp, poll, "Ana", ANA)
    own, group = Subscription.objects.get(), poll.group
    pages = {
        ana.token: ["/member/%s/mail/", "/member/%s/mail/remove/"],
        group.organizer_token: ["/organize/%s/mail/", "/organize/%s/mail/remove/"],
        own.confirm_token: ["/mail/confirm/%s/"],
        own.unsubscribe_token: ["/mail/unsubscribe/%s/"],
    }
    for right, paths in pages.items():
        for wrong in {*pages, group.join_token, group.calendar_token, new_token()} - {right}:
            for path in paths:
                answer = Client().post(path % wrong, {"address": BEN})
                assert answer.status_code == (200 if "unsubscribe" in path else 404)
                assert group.name not in answer.text
    assert list(Subscription.objects.values_list("address")) == [(ANA,)]


def test_a_lost_link_comes_back_for_each_group(smtp, poll, rated_poll, ana, client):
    subscribe(smtp, poll, "Ana", ANA)
    subscribe(smtp, rated_poll, None, ANA)
    subscribe(smtp, poll, "Ben", BEN)
    client.post(LOST, {"address": ANA.upper()}, headers={"Host": "localhost"})
    links = {message.links[0] for message in deliver(smtp)}
    assert links == {SITE + ana.url, SITE + rated_poll.group.organizer_url}
    assert deliver(smtp) == []


def test_the_page_for_a_lost_link_answers_alike_for_every_address(smtp, poll):
    def ask(address):
        with CaptureQueriesContext(connection) as queries:
            answer = Client().post(LOST, {"address": address}, follow=True)
        return answer.status_code, answer.redirect_chain, text_of(answer), len(queries)

    subscribe(smtp, poll, "Ana", ANA)
    ask(OLGA)  # The network's counter is made once.
    sent = []
    for _time in range(7):
        assert ask(ANA) == ask(BEN)
        sent.append(len(deliver(smtp)))
    assert sent == [1] * 5 + [0] * 2
    assert BEN not in database()


LEAVING = {
    "stopping": lambda poll: Client().post(mail_page(poll, "Ana") + "remove/"),
    "removal": lambda poll: remove_member(member_named(poll, "Ana")),
    "erasure": lambda poll: remove_member(member_named(poll, "Ana"), from_results=True),
    "a new link": lambda poll: replace_member_link(member_named(poll, "Ana")),
}


@pytest.mark.parametrize("how", LEAVING)
def test_a_members_address_leaves_with_what_waits_for_it(smtp, rated_poll, client, how):
    for name, address in ("Ana", ANA), ("Ben", BEN), (None, OLGA):
        subscribe(smtp, rated_poll, name, address)
    give(rated_poll, "Ana", f"new.{ANA}")
    close_poll(rated_poll)
    LEAVING[how](rated_poll)
    assert ANA not in database()
    assert news(smtp) == [(BEN, RESULT), (OLGA, RESULT)]


def test_the_organizers_addresses_leave_with_their_link(smtp, poll):
    subscribe(smtp, poll, "Ana", ANA)
    subscribe(smtp, poll, None, OLGA)
    replace_organizer_link(poll.group)
    assert list(Subscription.objects.values_list("address")) == [(ANA,)]


def test_an_address_never_gets_a_later_link_than_it_was_given_with(smtp, rated_poll, client):
    subscribe(smtp, rated_poll, "Ana", ANA)
    Member.objects.filter(name="Ana").update(token=new_token())
    close_poll(rated_poll)
    client.post(LOST, {"address": ANA})
    assert deliver(smtp) == []
    drop_old_addresses()
    assert ANA not in database()


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("delete", [delete_poll, lambda poll: delete_group(poll.group)])
def test_addresses_leave_with_the_group_at_once(smtp, poll, monkeypatch, delete, is_large):
    monkeypatch.setattr("fairvote.polls.operations.hidden_groups.is_large", lambda polls: is_large)
    subscribe(smtp, poll, "Ana", ANA)
    give(poll, None, OLGA)
    delete(poll)
    assert Group.with_hidden.exists() == is_large
    assert "mailbox" not in database()
    assert deliver(smtp) == []
    purge(None)
    assert (Subscription.objects.count(), Message.objects.count()) == (0, 0)
