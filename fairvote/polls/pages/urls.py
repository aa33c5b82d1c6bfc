from django.urls import URLPattern, include, path, register_converter
from django.urls.converters import StringConverter

from fairvote.tokens import TOKEN_PATTERN

from . import explanations, home, join, member, organizer


class TokenConverter(StringConverter):
    regex = TOKEN_PATTERN


register_converter(TokenConverter, "token")


def explanation_pages(role: str) -> list[URLPattern]:
    return [
        path("left-out/", explanations.left_out, {"role": role}, f"{role}-left-out"),
        path("why-not/<int:item_id>/", explanations.why_not, {"role": role}, f"{role}-why-not"),
        path("everyone/", explanations.everyone, {"role": role}, f"{role}-everyone"),
    ]


member_pages = [
    path("", member.ballot, name="ballot"),
    path("save/", member.autosave, name="autosave"),
    path("result/", member.result, name="member-result"),
]

organizer_pages = [
    path("", organizer.organize, name="organize"),
    path("members/", organizer.members, name="members"),
    path("rule/", organizer.rule, name="change-rule"),
    path("privacy/", organizer.privacy, name="change-privacy"),
    path("close/", organizer.close, name="close"),
    path("reopen/", organizer.reopen, name="reopen"),
    path("result/", organizer.result, name="organizer-result"),
    path("export/", organizer.export, name="export"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("how-it-works/", explanations.how_it_works, name="how"),
    path("example/", home.example, name="example"),
    path("join/<token:token>/", join.join, name="join"),
    path("member/<token:token>/", member.personal, name="personal"),
    path("member/<token:token>/<int:poll_id>/", include(member_pages)),
    path("member/<token:token>/<int:poll_id>/result/", include(explanation_pages("member"))),
    path("organize/<token:token>/<int:poll_id>/", include(organizer_pages)),
    path("organize/<token:token>/<int:poll_id>/result/", include(explanation_pages("organizer"))),
]
