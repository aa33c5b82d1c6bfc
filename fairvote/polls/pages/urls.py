from django.conf import settings
from django.urls import URLPattern, include, path, register_converter
from django.urls.converters import StringConverter

from allocation.formats.registry import writers
from fairvote.tokens import TOKEN_PATTERN

from . import (
    accounts,
    ballot,
    dates,
    downloads,
    explanations,
    group,
    home,
    join,
    mail,
    manage_poll,
    member,
    nominate,
    organizer,
    roster,
    this_device,
    upload,
)


class TokenConverter(StringConverter):
    regex = TOKEN_PATTERN


register_converter(TokenConverter, "token")


def explanation_pages(role: str) -> list[URLPattern]:
    return [
        path("left-out/", explanations.left_out, {"role": role}, f"{role}-left-out"),
        path("why-not/<int:item_id>/", explanations.why_not, {"role": role}, f"{role}-why-not"),
        path("everyone/", explanations.everyone, {"role": role}, f"{role}-everyone"),
    ]


def download_pages(role: str) -> list[URLPattern]:
    return [
        path(f"ratings.{end}", downloads.table, {"role": role, "suffix": end}, f"{role}-{end}")
        for end in writers()
    ]


member_pages = [
    path("", ballot.ballot, name="ballot"),
    path("save/", ballot.autosave, name="autosave"),
    path("suggest/", nominate.suggest, name="suggest"),
    path("result/", member.result, name="member-result"),
    *download_pages("member"),
]

organizer_pages = [
    path("", organizer.organize, name="organize"),
    path("items/", manage_poll.items, name="items"),
    path("settings/", manage_poll.settings, name="poll-settings"),
    path("reminder/", organizer.reminder, name="reminder"),
    path("next-round/", manage_poll.next_round, name="next-round"),
    path("delete/", manage_poll.delete, name="delete-poll"),
    path("rule/", organizer.rule, name="change-rule"),
    path("privacy/", organizer.privacy, name="change-privacy"),
    path("close/", organizer.close, name="close"),
    path("start-rating/", organizer.start, name="start-rating"),
    path("dates/", dates.schedule, name="schedule"),
    path("reopen/", organizer.reopen, name="reopen"),
    path("result/", organizer.result, name="organizer-result"),
    path("export/", organizer.export, name="export"),
    *download_pages("organizer"),
]

pages_about_a_part = [
    path("items/<int:item_id>/", manage_poll.item, name="item"),
    path("dates/<int:item_id>/", dates.date, name="date"),
    path("ballot/<int:member_id>/", ballot.ballot, name="enter-ballot"),
    path("ballot/<int:member_id>/save/", ballot.autosave, name="enter-autosave"),
]

group_pages = [
    path("", group.group, name="group"),
    path("settings/", group.settings, name="group-settings"),
    path("turns/", group.turns, name="turns"),
    path("turns/new-season/", group.new_season, name="new-season"),
    path("export/", group.export, name="export-group"),
    path("rhythm/", dates.rhythm, name="rhythm"),
    path("second-device/", this_device.second_device, {"role": "organizer"}, "organizer-device"),
    path("new-calendar-link/", dates.new_calendar_link, name="new-calendar-link"),
    path("new-group-link/", group.new_group_link, name="new-group-link"),
    path("new-organizer-link/", group.new_organizer_link, name="new-organizer-link"),
    path("delete/", group.delete, name="delete-group"),
    path("members/", roster.members, name="members"),
    path("members/<int:member_id>/", roster.member, name="member"),
    path("members/<int:member_id>/new-link/", roster.new_link, name="new-member-link"),
    path("members/<int:member_id>/remove/", roster.remove, name="remove-member"),
    path("members/<int:member_id>/erase/", roster.erase, name="erase-member"),
    path("organizers/", accounts.organizers, name="organizers"),
    path("organizers/log-in/", accounts.log_in, name="organizer-log-in"),
    path("organizers/<int:user_id>/remove/", accounts.remove, name="remove-organizer"),
]

mail_pages = [
    path("member/<token:token>/mail/", mail.address, {"role": "member"}, "member-mail"),
    path(
        "member/<token:token>/mail/remove/", mail.remove, {"role": "member"}, "member-mail-remove"
    ),
    path("organize/<token:token>/mail/", mail.address, {"role": "organizer"}, "organizer-mail"),
    path(
        "organize/<token:token>/mail/remove/",
        mail.remove,
        {"role": "organizer"},
        "organizer-mail-remove",
    ),
    path("mail/confirm/<token:token>/", mail.confirm, name="confirm-address"),
    path("mail/unsubscribe/<token:token>/", mail.unsubscribe, name="unsubscribe"),
    path("mail/lost-link/", mail.lost_link, name="lost-link"),
]

urlpatterns = [
    # Routes are tried in order, and every tap comes to this one.
    path("member/<token:token>/<int:poll_id>/", include(member_pages)),
    path("", home.home, name="home"),
    path("how-it-works/", explanations.how_it_works, name="how"),
    path("other-kind/", home.other_kind, name="other-kind"),
    path("my-groups/", this_device.my_groups, name="my-groups"),
    path("my-groups/forget/", this_device.forget, name="forget"),
    path("calendar/<token:token>.ics", dates.calendar, name="calendar"),
    path("example/", home.example, name="example"),
    path("upload/", upload.upload, name="upload"),
    path("upload/<token:token>/", upload.importing, name="importing"),
    # Django's login page links to a route of this name.
    path("account/reset/", accounts.reset, name="admin_password_reset"),
    path("account/recovery-code/", accounts.new_code, name="recovery-code"),
    path("join/<token:token>/", join.join, name="join"),
    path("member/<token:token>/", member.personal, name="personal"),
    path("member/<token:token>/group/", member.group, name="member-group"),
    path(
        "member/<token:token>/second-device/",
        this_device.second_device,
        {"role": "member"},
        "member-device",
    ),
    path("member/<token:token>/delete-ratings/", member.erase, name="delete-ratings"),
    path(
        "member/<token:token>/<int:poll_id>/nomination/<int:item_id>/",
        nominate.nomination,
        name="nomination",
    ),
    path("member/<token:token>/<int:poll_id>/result/", include(explanation_pages("member"))),
    path("organize/<token:token>/", include(group_pages)),
    path("organize/<token:token>/<int:poll_id>/", include(organizer_pages + pages_about_a_part)),
    path("organize/<token:token>/<int:poll_id>/result/", include(explanation_pages("organizer"))),
    *(mail_pages if settings.MAIL else []),
]
