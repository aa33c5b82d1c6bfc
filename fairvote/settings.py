"""Settings, safe by default. docs/operators/server.md lists the environment variables.

Importing this module touches no file, so `solve` runs without a data folder.
"""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from django.http.request import split_domain_port
from django.utils.functional import lazy

from fairvote import data_folder, environment, mail_server

DATA_DIR = data_folder.locate()
SITE_URL = environment.site_url("FAIRVOTE_SITE_URL")
SOLVE_TIME_LIMIT = environment.seconds("FAIRVOTE_TIME_LIMIT", default=20)
# How long a request may search before it leaves the job to a worker.
QUICK_SECONDS = 1.0
REDIS_URL = environment.redis_url("REDIS_URL")
MAIL = mail_server.from_environment("FAIRVOTE_MAIL_URL", site_url=SITE_URL)
CREATION_KEY = environment.key("FAIRVOTE_CREATION_KEY")
RATE_LIMITS = environment.factor("FAIRVOTE_RATE_LIMITS")
PROXY_COUNT = environment.small_count("FAIRVOTE_PROXY_COUNT")
DEBUG = os.environ.get("FAIRVOTE_DEBUG") == "1"
SECRET_KEY = os.environ.get("FAIRVOTE_SECRET_KEY") or lazy(data_folder.secret_key, str)(DATA_DIR)

LOOPBACK_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
_site = urlsplit(SITE_URL)
ALLOWED_HOSTS = (
    [*LOOPBACK_HOSTS, split_domain_port(_site.netloc)[0]] if SITE_URL else LOOPBACK_HOSTS
)
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = _site.scheme == "https"
CSRF_COOKIE_HTTPONLY = True
SECURE_SSL_HOST = _site.netloc
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if SECURE_SSL_REDIRECT else 0
# HSTS for subdomains, and its preloading, would bind sites that are not ours to speak for.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

INSTALLED_APPS = [
    "allocation",
    "fairvote",
    "fairvote.polls",
    "fairvote.throttle",
    "fairvote.admin_config.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_htmx",
    "drf_spectacular_sidecar",
    "template_partials",
]

MIDDLEWARE = [
    "fairvote.security.response_headers.privacy_headers",
    "fairvote.security.proxy.site_scheme",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fairvote.languages.choice.follow_language",
    "fairvote.security.response_headers.Compress",  # A long ballot repeats one row.
    "fairvote.security.response_headers.explain_wrong_method",
    "fairvote.security.request_limits.RefuseOddInput",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "fairvote.security.response_headers.AddSlash",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "fairvote.security.signed_cookies.send_passes",
    "fairvote.throttle.middleware.GuardMiddleware",
]

AUTHENTICATION_BACKENDS = ["fairvote.throttle.logins.ThrottledBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
] + [{"NAME": "fairvote.security.passwords.MaximumLengthValidator"}]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"

ROOT_URLCONF = "fairvote.urls"

DATABASES: dict[str, Any] = {
    "default": {
        "ENGINE": "fairvote.sqlite",
        "NAME": DATA_DIR / "fairvote.sqlite3",
        "CONN_MAX_AGE": 60,  # Opening the file and reading its schema costs more than a save.
        "OPTIONS": {
            "init_command": "PRAGMA journal_mode=WAL",
            # Writers queue up front. A deferred transaction would fail instead of waiting.
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
        },
    }
}
if _postgres := environment.postgres("DATABASE_URL"):
    DATABASES["default"] = _postgres
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_package = Path(__file__).resolve().parent
_assets = _package if (_package / "templates").is_dir() else _package.parent

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "fairvote.throttle.creation_key.context",
            ]
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
# Each is named in itself. docs/developers/translations.md says how to add one.
LANGUAGES = [
    ("en", "English"),
    ("de", "Deutsch"),
    ("es", "Español"),
    ("fr", "Français"),
    ("pl", "Polski"),
    ("ar", "العربية"),
    ("zh-hans", "简体中文"),
]
LANGUAGE_COOKIE_NAME = "language"
FORMAT_MODULE_PATH = "fairvote.languages.formats"
TIME_ZONE = "UTC"

# Without JavaScript a ballot posts one field an item, and a poll may have 2,000 items.
# An admin form of 200 rows posts each field twice: as it was shown, and as it is.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 4000
DATA_UPLOAD_MAX_NUMBER_FILES = 100

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["fairvote.polls.api.access.BearerToken"],
    "DEFAULT_PARSER_CLASSES": ["fairvote.polls.api.parsers.ShallowJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "EXCEPTION_HANDLER": "fairvote.polls.api.errors.handle",
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "fairvote.polls.api.parsers.IgnoreAccept",
    "DEFAULT_SCHEMA_CLASS": "fairvote.polls.api.schema.Schema",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "fairvote",
    "VERSION": "1",
    "DESCRIPTION": (
        "Create a poll, and send the tokens that come back as `Authorization: Bearer TOKEN`."
    ),
    "OAS_VERSION": "3.1.0",
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SORT_OPERATIONS": False,
    "POSTPROCESSING_HOOKS": ["fairvote.polls.api.schema.add_components"],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "redacted": {
            "class": "fairvote.tokens.RedactingFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "redacted"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        # Django's own handlers would print secret paths, so everything goes through the root's.
        "django": {"handlers": [], "level": "WARNING"},
        "django.server": {"handlers": [], "propagate": True},
        # The page says what to set. The log would get a traceback for every stray robot.
        "django.security.DisallowedHost": {"level": "CRITICAL"},
        # It warns whenever a request waits for a thread, which a room of voters makes routine.
        "waitress.queue": {"level": "ERROR"},
    },
}
