from fairvote.settings import *  # noqa: F403

SECRET_KEY = "for tests only"
SITE_URL = ""
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
