"""The site's top-level URLs and its error handlers."""

from django.contrib import admin
from django.urls import include, path

from . import views

urlpatterns = [
    path("", include("fairvote.polls.pages.urls")),
    path("api/v1/", include("fairvote.polls.api.urls")),
    path("admin/", admin.site.urls),
    path("favicon.ico", views.favicon),
    path("healthz", views.healthz, name="healthz"),
]

handler400 = views.bad_request
handler404 = views.not_found
