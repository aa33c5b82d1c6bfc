"""Giving, confirming and withdrawing an address, and asking for a lost link.

No outcome depends on which addresses are stored in a way that the caller could see: an organizer
may hold a member's link, and anyone may ask for a lost one.
"""

from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fairvote.mail_server import PLAIN_ADDRESS
from fairvote.polls.limits import MAX_ORGANIZERS
from fairvote.polls.models import Group, Member, Message, Subscription
from fairvote.polls.models.locks import Refused, group_locked
from fairvote.polls.models.mail import MAX_ADDRESS_LENGTH, SubscriptionQuerySet
from fairvote.polls.policy import Viewer
from fairvote.throttle import rates
from fairvote.throttle.limiter import Meter, Throttled

from .audience import skip_old_news

TIME_TO_CONFIRM = timedelta(days=2)
# Within this time, the same address again is a double tap and gets no second message.
DOUBLE_TAP = timedelta(minutes=1)
# For so long, a mailbox that has declined a confirmation gets no other.
DECLINED_FOR = timedelta(days=30)


def subscriptions_of(group: Group, member: Member | None) -> SubscriptionQuerySet:
    """A `member` of None is the organizer."""
    return _valid().filter(group=group, member=member)


def subscription_to_confirm(token: str) -> Subscription | None:
    return _valid().filter(confirm_token=token).select_related("group", "member").first()


def give_address(group: Group, viewer: Viewer, typed: str) -> None:
    """Queue a request to confirm the address. One that was confirmed earlier stays until then."""
    address, link, member = _clean(typed), viewer.token_in(group), viewer.as_stored()
    Meter(rates.MAIL_FROM_LINK, (link,)).spend()
    with group_locked(group):
        if member and not group.members.filter(pk=member.pk).exists():
            raise Refused(_("You are no longer a member of this group."))
        waiting = subscriptions_of(group, member).filter(is_confirmed=False)
        waiting.exclude(address=address).forget()  # It may have been mistyped.
        if waiting.filter(given_at__gt=timezone.now() - DOUBLE_TAP).exists():
            return
        own = waiting.first() or Subscription(group=group, member=member, address=address)
        own.link, own.given_at = link, timezone.now()
        own.language = get_language() or settings.LANGUAGE_CODE
        own.save()
        with suppress(Throttled):
            _confirmations_to(address).spend()
            _queue(own, Message.Topic.CONFIRM)


def confirm_address(subscription: Subscription) -> None:
    """Start the messages, with one that holds the link. Confirming again changes nothing.

    It replaces a member's earlier address. Several organizers share a link, so theirs add up.
    """
    group, member = subscription.group, subscription.member
    with group_locked(group):
        own = subscriptions_of(group, member)
        if (new := own.filter(pk=subscription.pk, is_confirmed=False).first()) is None:
            return
        if kept := own.filter(is_confirmed=True, address=new.address).first():
            # The older row knows what was sent, and old messages unsubscribe by its token.
            new.delete()
            new.pk, new.unsubscribe_token = kept.pk, kept.unsubscribe_token
        new.is_confirmed = True
        new.save()
        newest = own.order_by("-given_at").values_list("pk", flat=True)
        own.exclude(pk__in=list(newest[: 1 if member else MAX_ORGANIZERS])).forget()
        if not kept:
            skip_old_news(new)
        _queue(new, Message.Topic.LINK)
        _confirmations_to(new.address).refund()


def remove_addresses(group: Group, member: Member | None) -> None:
    with group_locked(group):
        Subscription.objects.filter(group=group, member=member).forget()


def unsubscribe(token: str) -> None:
    """Delete an address. If its owner never confirmed it, nobody may ask them again for a while."""
    own = Subscription.objects.filter(unsubscribe_token=token)
    if found := own.first():
        with suppress(Refused), group_locked(Group(pk=found.group_id)):
            if not found.is_confirmed:
                _confirmations_to(found.address).block(DECLINED_FOR)
            own.forget()


def ask_for_links(typed: str) -> None:
    """Have each link that the address was confirmed for sent to it.

    Known and unknown addresses take the same statements and one commit, so they take about as long.
    """
    address = _clean(typed)
    with suppress(Throttled), transaction.atomic():
        Meter(rates.MAIL_LOST_LINK, (address,)).spend()
        Subscription.objects.filter(address=address, is_confirmed=True).update(wants_link=True)


def queue_lost_links() -> None:
    wanting = Subscription.objects.filter(wants_link=True)
    for each in wanting.all():
        with transaction.atomic():
            if wanting.filter(pk=each.pk).update(wants_link=False):
                _queue(each, Message.Topic.LINK)


def drop_old_addresses() -> None:
    """Delete what was never confirmed or has lost its link, and sent messages about no poll."""
    visible = Subscription.objects.filter(group__purge_at=None)
    visible.exclude(pk__in=_valid().values("pk")).forget()
    if (sent := Message.objects.filter(poll=None, due_at=None)).exists():
        # One that is with the mail server right now may yet be refused, and wait again.
        sent.filter(created_at__lt=timezone.now() - TIME_TO_CONFIRM).delete()


def _valid() -> SubscriptionQuerySet:
    is_fresh = Q(given_at__gt=timezone.now() - TIME_TO_CONFIRM)
    return Subscription.objects.current().filter(Q(is_confirmed=True) | is_fresh)


def _queue(subscription: Subscription, topic: Message.Topic) -> None:
    if not subscription.messages.filter(topic=topic, due_at__isnull=False).exists():
        subscription.messages.create(topic=topic)


def _confirmations_to(address: str) -> Meter:
    """Many providers ignore dots and whatever follows a plus, so those spellings count as one."""
    name, _at, domain = address.partition("@")
    return Meter(rates.MAIL_CONFIRM, (name.partition("+")[0].replace(".", ""), domain))


def _clean(typed: str) -> str:
    name, _at, domain = typed.strip().lower().partition("@")
    with suppress(UnicodeError):
        encoded = domain.encode("idna")
        address = f"{name}@{encoded.decode()}"
        # Encoding turns some names into other people's, such as straße.de into strasse.de.
        is_same = domain.isascii() or encoded.decode("idna") == domain
        is_named = not domain.rpartition(".")[2].isdigit()
        fits = len(address) <= MAX_ADDRESS_LENGTH
        if is_same and is_named and fits and PLAIN_ADDRESS.fullmatch(address):
            return address
    raise ValidationError({"address": _("Enter one address, such as ana@example.org.")})
