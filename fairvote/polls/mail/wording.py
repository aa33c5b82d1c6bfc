"""The headers and the text of each message. What users typed appears in the text alone."""

from email.utils import formataddr, make_msgid

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fairvote.polls.models import Message, Poll, Subscription
from fairvote.polls.operations import picks_in_order
from fairvote.polls.policy import picks_are_personal
from fairvote.polls.presenters.picks import MOST_SHOWN
from fairvote.polls.time_zones import spell_out

Topic = Message.Topic
#: A subject, and the paragraphs of the text.
Words = tuple[str, list[str]]


def compose(message: Message) -> EmailMessage:
    reader = message.subscription
    unsubscribe = _url("unsubscribe", reader.unsubscribe_token)
    with translation.override(reader.language):
        if message.topic == Topic.CONFIRM:
            subject, paragraphs = _confirmation(reader)
            stop = _("If it was not you, do nothing, or stop such messages here:")
        else:
            poll, topic = message.poll, Topic(message.topic)
            subject, paragraphs = _news(reader, poll, topic) if poll else _link(reader)
            paragraphs.append(_("Do not forward this message: whoever has your link acts as you."))
            stop = _("To get no more messages about this group:")
    headers = {
        "List-Unsubscribe": f"<{unsubscribe}>",
        "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
        "Content-Language": reader.language,
    }
    text = "\n\n".join([*filter(None, paragraphs), f"{stop}\n{unsubscribe}\n"])
    return from_the_site(reader.address, subject, text, headers)


def from_the_site(address: str, subject: str, text: str, headers: dict[str, str]) -> EmailMessage:
    assert settings.MAIL
    sender = settings.MAIL.sender
    own = {
        "From": formataddr(("fairvote", sender)),
        "Message-ID": make_msgid(domain=sender.partition("@")[2]),
        "Auto-Submitted": "auto-generated",  # So that no absence note quotes a link back.
    }
    return EmailMessage(subject, text, sender, [address], headers=own | headers)


def _confirmation(reader: Subscription) -> Words:
    """A stranger may get this, so it holds nothing that a user typed."""
    asked = _("Someone asked for messages about a group on fairvote to be sent to this address.")
    step = _("If it was you, open this page within two days and press the button:")
    return _("Confirm your address"), [
        asked,
        f"{step}\n{_url('confirm-address', reader.confirm_token)}",
    ]


def _link(reader: Subscription) -> Words:
    if reader.member:
        text = _("This is the personal link of %(name)s in “%(group)s”:")
        text %= {"name": reader.member.name, "group": reader.group.name}
    else:
        text = _("This is the organizer link of “%(group)s”:") % {"group": reader.group.name}
    page = "personal" if reader.member else "group"
    return _("Your link"), [f"{text}\n{_url(page, reader.link)}"]


def _news(reader: Subscription, poll: Poll, topic: Topic) -> Words:
    subject, text = {
        Topic.NOMINATE: (_("Nominations are open"), _("“%(title)s” is taking nominations.")),
        Topic.RATE: (_("A poll is open for ratings"), _("“%(title)s” is open for ratings.")),
        Topic.REMINDER: (_("A poll closes soon"), _("“%(title)s” still needs your ratings.")),
        Topic.RESULT: (_("The result is in"), _("“%(title)s” has its result.")),
    }[topic]
    if topic == Topic.RESULT:
        details, page = _picks(poll), "member-result" if reader.member else "organizer-result"
    else:
        details, page = _deadline(poll), "ballot" if reader.member else "organize"
    if reader.member:
        lead = _("Continue as %(name)s:") % {"name": reader.member.name}
    else:
        lead = _("Continue as the organizer:")
    link = _url(page, reader.link, poll.pk)
    return subject, [text % {"title": poll.title}, details, f"{lead}\n{link}"]


def _deadline(poll: Poll) -> str:
    if poll.is_nominating and poll.rating_starts and not poll.nominations_are_over:
        text, moment = _("Nominations end %(when)s."), poll.rating_starts
    elif poll.deadline:
        text, moment = _("Closes %(when)s."), poll.deadline
    else:
        return ""
    return text % {"when": spell_out(moment, poll.time_zone)}


def _picks(poll: Poll) -> str:
    picks = [] if picks_are_personal(poll) else picks_in_order(poll)
    lines = [f"- {good}" for good in picks[:MOST_SHOWN]]
    if more := len(picks) - len(lines):
        lines.append(ngettext("and %(more)s more", "and %(more)s more", more) % {"more": more})
    return "\n".join(lines)


def _url(page: str, *parts: object) -> str:
    return settings.SITE_URL + reverse(page, args=parts)
