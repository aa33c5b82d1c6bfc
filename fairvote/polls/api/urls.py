from django.urls import path

from . import views

app_name = "api"
urlpatterns = [
    path("polls/", views.create, name="create"),
    path("polls/<int:poll_id>/ballot/", views.ballot, name="ballot"),
    path("polls/<int:poll_id>/close/", views.close, name="close"),
    path("polls/<int:poll_id>/result/", views.result, name="result"),
    path("polls/<int:poll_id>/export/", views.export, name="export"),
]
