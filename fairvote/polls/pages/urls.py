from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from fairvote.tokens import TOKEN_PATTERN

from . import home, join, member, organizer


class TokenConverter(StringConverter):
    regex = TOKEN_PATTERN


register_converter(TokenConverter, "token")

member_pages = [
    path("", member.ballot, name="ballot"),
    path("save/", member.autosave, name="autosave"),
    path("result/", member.result, name="member-result"),
]

organizer_pages = [
    path("", organizer.organize, name="organize"),
    path("close/", organizer.close, name="close"),
    path("reopen/", organizer.reopen, name="reopen"),
    path("result/", organizer.result, name="organizer-result"),
    path("export/", organizer.export, name="export"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("example/", home.example, name="example"),
    path("join/<token:token>/", join.join, name="join"),
    path("member/<token:token>/", member.personal, name="personal"),
    path("member/<token:token>/<int:poll_id>/", include(member_pages)),
    path("organize/<token:token>/<int:poll_id>/", include(organizer_pages)),
]
