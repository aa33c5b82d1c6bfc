import pytest
from django.apps import apps
from django.contrib.auth.models import Permission

from fairvote.polls.models import Poll, Valuation
from tests import dinners

MODELS = list(apps.get_app_config("polls").get_models())
POLLS = "/admin/polls/poll/"


@pytest.mark.parametrize("model", MODELS)
def test_every_model_can_be_searched_and_read_but_not_edited(admin_client, closed_poll, model):
    listing = f"/admin/polls/{model._meta.model_name}/"
    row = f"{listing}{model.objects.first().pk}/change/"
    assert admin_client.get(listing, {"q": "n"}).context["cl"].result_count
    assert admin_client.get(row).status_code == 200
    assert admin_client.post(row, {}).status_code == 403


def test_actions_close_and_reopen_through_the_operations(admin_client, rated_poll, poll):
    both = {"_selected_action": [rated_poll.pk, poll.pk]}
    response = admin_client.post(POLLS, {"action": "close", **both}, follow=True)
    assert "Nobody has rated" in response.text
    assert Poll.objects.get(pk=rated_poll.pk).result.report["selected"] == dinners.PICKS
    admin_client.post(POLLS, {"action": "reopen", **both})
    assert Poll.objects.get(pk=rated_poll.pk).is_open


def test_a_poll_is_deleted_whole_and_never_in_part(admin_client, closed_poll):
    rating = f"/admin/polls/valuation/{Valuation.objects.first().pk}/delete/"
    assert admin_client.post(rating, {"post": "yes"}).status_code == 403
    admin_client.post(f"{POLLS}{closed_poll.pk}/delete/", {"post": "yes"})
    assert not Valuation.objects.exists()


def test_the_organizers_link_needs_more_than_permission_to_view(
    client, admin_client, django_user_model, poll
):
    viewer = django_user_model.objects.create(username="viewer", is_staff=True)
    viewer.user_permissions.add(Permission.objects.get(codename="view_poll"))
    client.force_login(viewer)
    page = f"{POLLS}{poll.pk}/change/"
    assert poll.organizer_url in admin_client.get(page).text
    assert poll.title in client.get(page).text
    assert poll.organizer_url not in client.get(page).text
