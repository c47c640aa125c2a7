"""Settings, all read from `TLVE_*` environment variables. `docs/deployment.md` lists them."""

from importlib.metadata import distribution
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext_lazy

from portal import installation

django_stubs_ext.monkeypatch()
env = environ.Env()

PRODUCTION = env.bool("TLVE_PRODUCTION", False)
DATA_DIR = installation.data_dir()

if PRODUCTION:
    _required = (
        "SECRET_KEY",
        "SIGNING_SECRET",
        "SITE_URL",
        "DATABASE_URL",
        "REDIS_URL",
        "MAIL_URL",
    )
    if _missing := [f"TLVE_{name}" for name in _required if not env.str(f"TLVE_{name}", "")]:
        raise ImproperlyConfigured(f"Production needs these variables: {', '.join(_missing)}")
else:
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = env.str("TLVE_SECRET_KEY", "") or installation.stored_secret("secret-key")
SIGNING_SECRET = env.str("TLVE_SIGNING_SECRET", "") or installation.stored_secret("signing-secret")
SITE_URL = env.str("TLVE_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
DEBUG = not PRODUCTION and env.bool("TLVE_DEBUG", False)
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost"]

INSTALLED_APPS = [
    "unfold.apps.BasicAppConfig",
    "unfold.contrib.simple_history",
    "portal.web.apps.PortalAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
    "portal.accounts",
    "portal.catalogue",
    "portal.notices",
    "portal.plans",
    "portal.runs",
    "portal.documents",
    "approvals.workflow",
    "approvals.publishing",
    "approvals.analysis",
    "approvals.register",
    "portal.credentials",
    "approvals.monitoring",
    "approvals.dashboard",
    "approvals.demo",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "portal.web.middleware.RefusalMiddleware",
    "portal.web.middleware.AdminPolicyMiddleware",
]
ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"

# Records and files

if _database_url := env.str("TLVE_DATABASE_URL", ""):
    DATABASES = {"default": env.db_url_config(_database_url)}
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "tlve.sqlite3"}
    }
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # SQLite has no row locks: an immediate transaction stands in for select_for_update.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# In the database, so that rate limits hold across processes and while the broker is down.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}
MEDIA_ROOT = DATA_DIR / "files"
STATIC_URL = "/static/"
STATICFILES_DIRS = [
    installation.ASSETS_DIR / "static",
    # Only django-leaflet's files: as an installed app it would need GDAL.
    str(distribution("django-leaflet").locate_file("leaflet/static")),
]
WHITENOISE_USE_FINDERS = True  # no collectstatic step, so the installation may be read-only
DATA_UPLOAD_MAX_MEMORY_SIZE = 40 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 200_000  # every cell of a plan's largest tables

# Work

CELERY_BROKER_URL = (
    env.str("TLVE_REDIS_URL", "") or f"redis+socket://{installation.broker_socket()}"
)
CELERY_TASK_DEFAULT_QUEUE = "quick"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TIMEZONE = "Asia/Tbilisi"
JOB_LEASE_SECONDS = env.int("TLVE_JOB_LEASE_SECONDS", 30)

# Accounts

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "allauth.account.auth_backends.AuthenticationBackend",
    "portal.accounts.backends.MinistryPermissions",
]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email*", "password1*", "password2*"]
ACCOUNT_SIGNUP_FORM_CLASS = "portal.accounts.signup.NameForm"
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_SESSION_REMEMBER = False
MFA_TOTP_ISSUER = "TLVE"

# Mail goes to files in the data folder until a server is named.
EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR / "mail"
if _mail_url := env.str("TLVE_MAIL_URL", ""):
    vars().update(env.email_url_config(_mail_url))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("TLVE_MAIL_FROM", f"tlve@{urlsplit(SITE_URL).hostname}")

# Pages

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ka", "ქართული")]
LOCALE_PATHS = [installation.ASSETS_DIR / "locale"]
FORMAT_MODULE_PATH = "portal.formats"
TIME_ZONE = "Asia/Tbilisi"
FORM_RENDERER = "portal.web.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [installation.ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.web.context.navigation",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "portal.web.tags",
            ],
        },
    }
]
MAP_TILES_URL = env.str("TLVE_MAP_TILES_URL", "")
MAP_TILES_CREDIT = env.str("TLVE_MAP_TILES_CREDIT", "")
_tile_hosts = ["://".join(urlsplit(MAP_TILES_URL)[:2]).replace("{s}", "*")] if MAP_TILES_URL else []
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", *_tile_hosts],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
UNFOLD = {
    "SITE_TITLE": "TLVE",
    "SITE_HEADER": "TLVE",
    "SITE_FAVICONS": [{"rel": "icon", "href": f"{STATIC_URL}icon.svg"}],
}
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["portal.accounts.tokens.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": [
        "portal.web.media_types.JSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "portal.web.media_types.AnyAccept",
    "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.PageNumberPagination",
    "DEFAULT_SCHEMA_CLASS": "portal.web.api.Schema",
    "EXCEPTION_HANDLER": "portal.web.api.answer_refusal",
    "PAGE_SIZE": 100,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "TLVE portal",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [],  # choices stay in their fields, and need no names of their own
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

# Signing

SIGNING_CA_FILE = env.str("TLVE_SIGNING_CA_FILE", "")
SIGNING_CA_PASSWORD = env.str("TLVE_SIGNING_CA_PASSWORD", "")
SIGNING_TRUST_ROOTS = env.str("TLVE_SIGNING_TRUST_ROOTS", "")
TIMESTAMP_URL = env.str("TLVE_TIMESTAMP_URL", "")

# The law

# Makes the whole background binding for plants under construction, where 5.5 keeps a fifth.
FULL_BACKGROUND = env.bool("TLVE_FULL_BACKGROUND", False)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
