"""The site's top-level URLs and its error handlers."""

from django.contrib import admin
from django.urls import include, path

from . import health_and_errors

urlpatterns = [
    path("", include("fairvote.polls.pages.urls")),
    path("api/v1/", include("fairvote.polls.api.urls")),
    path("admin/", admin.site.urls),
    path("favicon.ico", health_and_errors.favicon),
    path("healthz", health_and_errors.healthz, name="healthz"),
]

handler400 = health_and_errors.bad_request
handler404 = health_and_errors.not_found
