"""API routes for a group's members."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairvote.polls import operations
from fairvote.polls.api.access import group_for_organizer, member_for_organizer
from fairvote.polls.api.paging import Paging, page_of, paged
from fairvote.polls.api.requests import Invitation, Joining, MemberName, Removal
from fairvote.polls.api.responses import ListedMember, Member
from fairvote.polls.api.routes import ANYONE, ORGANIZER, OpenView, answer, route
from fairvote.polls.models import Group
from fairvote.tokens import new_token


class Join(OpenView):
    @route("join_group", ANYONE, "Join by the group's link", {201: Member}, Joining, errors=[409])
    def post(self, request: Request) -> Response:
        """409 if no poll is open, or the group is by invitation only."""
        body = Joining.read(request)
        if (group := Group.objects.filter(join_token=body["token"]).first()) is None:
            raise ValidationError({"token": _("No group has this link.")})
        member = operations.join_group(group, body["name"], attempt=new_token())
        return answer(request, Member, member, 201)


class AcceptInvitation(OpenView):
    @route(
        "accept_invitation",
        ANYONE,
        "Trade an invitation for your own token",
        {200: Member},
        Invitation,
        errors=[409],
    )
    def post(self, request: Request) -> Response:
        """For a group with secret ballots. It works once, and nobody else learns the new token."""
        if (member := operations.invited_by(Invitation.read(request)["token"])) is None:
            raise ValidationError({"token": _("This is not an invitation.")})
        operations.accept_invitation(member, attempt=new_token())
        return answer(request, Member, member)


class Members(APIView):
    @route(
        "list_members",
        ORGANIZER,
        "List the members",
        {200: page_of(ListedMember)},
        parameters=[Paging],
    )
    def get(self, request: Request) -> Response:
        return paged(request, ListedMember, group_for_organizer(request).members.all())

    @route("add_member", ORGANIZER, "Add a member", {201: ListedMember}, MemberName)
    def post(self, request: Request) -> Response:
        """They enter the polls that are open."""
        group = group_for_organizer(request)
        name = MemberName.read(request)["name"]
        try:
            [member] = operations.add_members(group, [name])
        except ValidationError as error:
            raise ValidationError({"name": error.messages}) from None
        return answer(request, ListedMember, member, 201)


class OneMember(APIView):
    @route("read_member", ORGANIZER, "Read a member's name and link", {200: ListedMember})
    def get(self, request: Request, member_id: int) -> Response:
        return answer(request, ListedMember, member_for_organizer(request, member_id))

    @route("rename_member", ORGANIZER, "Rename a member", {200: ListedMember}, MemberName)
    def patch(self, request: Request, member_id: int) -> Response:
        member = member_for_organizer(request, member_id)
        operations.rename_member(member, MemberName.read(request)["name"])
        return answer(request, ListedMember, member)

    @route("remove_member", ORGANIZER, "Remove a member", {204: None}, parameters=[Removal])
    def delete(self, request: Request, member_id: int) -> Response:
        """Their link and ratings go too. `from_results` also works on one removed earlier."""
        group = group_for_organizer(request)
        query = Removal(data=request.query_params.dict())
        query.is_valid(raise_exception=True)
        from_results = query.validated_data["from_results"]
        has_left = not group.members.filter(pk=member_id).exists()
        if has_left and from_results and operations.name_in_results(group, member_id):
            operations.erase_removed_member(group, member_id)
        else:
            member = member_for_organizer(request, member_id)
            operations.remove_member(member, from_results=from_results)
        return Response(status=204)


class NewMemberLink(APIView):
    @route("replace_member_link", ORGANIZER, "Replace a member's token", {200: ListedMember})
    def post(self, request: Request, member_id: int) -> Response:
        """With secret ballots, the answer is an invitation for a new member of the same name."""
        member = operations.replace_member_link(member_for_organizer(request, member_id))
        return answer(request, ListedMember, member)
