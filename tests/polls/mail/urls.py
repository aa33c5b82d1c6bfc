"""The routes of a server that sends mail."""

from fairvote import urls
from fairvote.polls.pages.urls import mail_pages

urlpatterns = [*urls.urlpatterns, *mail_pages]
handler400, handler404 = urls.handler400, urls.handler404
