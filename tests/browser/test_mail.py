"""Mail, from giving an address to unsubscribing, with a real worker and a real mail server."""

from playwright.sync_api import expect

from tests.browser.checks import check_page
from tests.processes import serving
from tests.remote import RemotePoll, eventually
from tests.smtp import mail_server, site_with_mail
from tests.wording import known

ADDRESS = "ana@mailbox.example"


def press(page, button, *, then):
    check_page(page)
    page.get_by_role("button", name=button).click()
    expect(page.get_by_text(then)).to_be_visible()
    check_page(page)


def test_a_member_signs_up_gets_a_lost_link_and_the_result_and_unsubscribes(visit, tmp_path):
    with mail_server() as smtp:
        flags, variables = site_with_mail(smtp)

        def message(number):
            return eventually(lambda: smtp.inbox[number:])[0]

        with serving(tmp_path, *flags, **variables) as server:
            poll = RemotePoll.dinners(server)
            page = visit(poll.made["members"][0]["url"])
            page.get_by_role("link", name="Messages by email").click()
            page.get_by_label("Your email address").fill(ADDRESS)
            press(page, "Send me a confirmation", then="Check your inbox")
            press(visit(message(0).links[0]), "Yes, send me", then="Your address is confirmed")
            assert message(1).links[0] == poll.made["members"][0]["url"]

            other = visit(poll.made["share_url"])
            other.get_by_role("link", name="Send me my link again").click()
            other.get_by_label("Your email address").fill(ADDRESS)
            press(other, "Send my link", then="its link is on its way")
            other.goto(message(2).links[0])
            expect(other.locator(".who")).to_have_text("Ana")

            poll.close()
            result, unsubscribe = message(3).links
            other.goto(result)
            expect(other.get_by_text("Curry").first).to_be_visible()
            other.goto(unsubscribe)
            press(other, "Unsubscribe", then="You are unsubscribed")
            page.reload()
            expect(page.get_by_role("button", name=known("Stop all messages"))).to_have_count(0)

            expired = visit(message(0).links[0], tolerate="404")
            expect(expired.get_by_text("This confirmation no longer works")).to_be_visible()
            check_page(expired)
        assert server.log.read_text().count("\n") == 1  # The 404.
