from fairvote.settings import *  # noqa: F403

SECRET_KEY = "for tests only"
SITE_URL = ""
MAIL = None
QUICK_SECONDS = 60  # So that no test depends on how busy the machine is.
WHITENOISE_AUTOREFRESH = True  # Otherwise every new test client lists all static files first.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
