from django.urls import include, path

from allocation.formats.registry import writers

from .views import ballots, dates, files, group, items, members, polls, reference, results, solving

poll_routes = [
    path("", polls.OnePoll.as_view()),
    path("reopen/", polls.Reopen.as_view()),
    path("start-rating/", polls.StartRating.as_view()),
    path("schedule/", dates.Schedule.as_view()),
    path("schedule/<int:item_id>/", dates.OneDate.as_view()),
    path("next-round/", polls.NextRound.as_view()),
    path("items/", items.Items.as_view()),
    path("items/<int:item_id>/", items.OneItem.as_view()),
    path("ballot/", ballots.OwnBallot.as_view()),
    path("ballots/", ballots.Ballots.as_view()),
    path("ballots/<int:member_id>/", ballots.MembersBallot.as_view()),
    path("close/", results.Close.as_view()),
    path("result/", results.Result.as_view()),
    path("result/why-not/<int:item_id>/", results.AskWhyNot.as_view()),
    path("export/", results.Export.as_view()),
    *(path(f"ratings.{end}", results.download(end).as_view()) for end in writers()),
]

group_routes = [
    path("", group.Group.as_view()),
    path("new-group-link/", group.NewGroupLink.as_view()),
    path("new-organizer-link/", group.NewOrganizerLink.as_view()),
    path("new-calendar-link/", dates.NewCalendarLink.as_view()),
    path("rhythm/", dates.RoundRhythm.as_view()),
    path("device-code/", group.NewDeviceCode.as_view()),
    path("new-season/", group.NewSeason.as_view()),
    path("export/", group.GroupExport.as_view()),
    path("rounds/", group.Rounds.as_view()),
    path("records/", group.Records.as_view()),
    path("ratings/", group.OwnRatings.as_view()),
    path("members/", members.Members.as_view()),
    path("members/<int:member_id>/", members.OneMember.as_view()),
    path("members/<int:member_id>/new-link/", members.NewMemberLink.as_view()),
]

app_name = "api"
urlpatterns = [
    path("polls/", polls.Polls.as_view()),
    path("polls/<int:poll_id>/", include(poll_routes)),
    path("polls/import/", files.Import.as_view()),
    path("polls/import/pending/<str:ticket>/", files.LongImport.as_view(), name="long-import"),
    path("polls/upload/", files.Upload.as_view()),
    path("polls/upload/preview/", files.Preview.as_view()),
    path("group/", include(group_routes)),
    path("device/", group.UseDeviceCode.as_view()),
    path("join/", members.Join.as_view()),
    path("invitation/", members.AcceptInvitation.as_view()),
    path("solve/", solving.Solve.as_view()),
    path("solve/file/", solving.SolveFile.as_view()),
    path("solve/pending/<str:ticket>/", solving.LongSolve.as_view(), name="long-solve"),
    path("schema/", reference.OpenApi.as_view(), name="schema"),
    path("schema/export/", reference.ExportSchema.as_view()),
    path("docs/", reference.viewer, name="docs"),
]
