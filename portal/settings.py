"""Settings, all read from `TLVE_*` environment variables. `docs/deployment.md` lists them."""

import os
from importlib.metadata import distribution
from urllib.parse import unquote, urlsplit

import django_stubs_ext
import environ
from csp.constants import NONE, SELF
from django.utils.translation import gettext_lazy

from portal.core import installation, production

django_stubs_ext.monkeypatch()
env = environ.Env()
env.ENVIRON = _variables = production.with_secrets_from_files(os.environ)

PRODUCTION = env.bool("TLVE_PRODUCTION", False)
if PRODUCTION:
    production.require_variables(_variables)
DATA_DIR = installation.open_data_dir()

SECRET_KEY = env.str("TLVE_SECRET_KEY", "") or installation.stored_secret("secret-key")
SIGNING_SECRET = env.str("TLVE_SIGNING_SECRET", "") or installation.stored_secret("signing-secret")
SITE_URL = env.str("TLVE_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
DEBUG = not PRODUCTION and env.bool("TLVE_DEBUG", False)
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost"]
ALLOWED_HOSTS += env.list("TLVE_INNER_HOST", default=[])
METRICS_TOKEN = env.str("TLVE_METRICS_TOKEN", "")

ALLAUTH_TRUSTED_PROXY_COUNT = env.int("TLVE_PROXY_COUNT", 1 if PRODUCTION else 0)
if ALLAUTH_TRUSTED_PROXY_COUNT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if PRODUCTION:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    LANGUAGE_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^metrics$"]  # asked from behind the proxy
    SECURE_HSTS_SECONDS = 365 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "__Host-session", "__Host-csrf"
    LANGUAGE_COOKIE_NAME = "__Host-language"
    MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"  # and no cookie
CSRF_COOKIE_HTTPONLY = True
SESSION_COOKIE_AGE = 12 * 3600  # from signing in, however busy the session is
SESSION_IDLE_SECONDS = 60 * env.int("TLVE_IDLE_MINUTES", 60)
REQUESTS_A_MINUTE = env.int("TLVE_REQUESTS_A_MINUTE", 1200)

INSTALLED_APPS = [
    "unfold.apps.BasicAppConfig",
    "unfold.contrib.simple_history",
    "portal.shell.apps.PortalAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.usersessions",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
    "portal.accounts",
    "portal.catalogue",
    "portal.ground",
    "portal.notices",
    "portal.plans",
    "portal.runs",
    "portal.documents",
    "portal.filings",
    "approvals.workflow",
    "approvals.publishing",
    "approvals.analysis",
    "approvals.register",
    "portal.credentials",
    "portal.odour",
    "approvals.monitoring",
    "approvals.paper",
    "approvals.solvents",
    "approvals.reports",
    "approvals.dashboard",
    "approvals.demo",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "portal.web.middleware.RequestLogMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "portal.web.georgian.NoCapitalsMiddleware",
    "django.middleware.common.CommonMiddleware",
    "portal.web.middleware.RequestLimitsMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "portal.web.rate_limits.RateLimitMiddleware",
    "portal.accounts.sessions.SessionLimitsMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "portal.accounts.second_factor.SecondFactorMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "portal.web.middleware.RefusalMiddleware",
    "portal.web.middleware.AdminPolicyMiddleware",
    "portal.web.middleware.NoStoreMiddleware",
]
ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"

# Records and files

# Given only to the commands that change tables. They then provide the portal's own account.
_owner_url = env.str("TLVE_DATABASE_OWNER_URL", "")
_portal_url = env.str("TLVE_DATABASE_URL", "")
PORTAL_DATABASE = env.db_url_config(_portal_url) if _owner_url and _portal_url else None
if _database_url := _owner_url or _portal_url:
    DATABASES = {"default": env.db_url_config(_database_url)}
    # libpq spells a socket's folder as an escaped host, which django-environ leaves escaped.
    DATABASES["default"]["HOST"] = unquote(DATABASES["default"].get("HOST", ""))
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
STORAGES = {
    "default": production.file_storage(_variables),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
STATICFILES_DIRS = [
    installation.ASSETS_DIR / "static",
    # Only django-leaflet's files: as an installed app it would need GDAL.
    str(distribution("django-leaflet").locate_file("leaflet/static")),
]
WHITENOISE_USE_FINDERS = True  # no collectstatic step, so the installation may be read-only
BACKUP_RECIPIENTS = env.str("TLVE_BACKUP_RECIPIENTS", "").replace(",", " ").split()
CLAMAV_URL = env.str("TLVE_CLAMAV_URL", "")
FILE_UPLOAD_HANDLERS = [
    "portal.web.virus_scan.ScanningHandler",
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "django.core.files.uploadhandler.TemporaryFileUploadHandler",
]
DATA_UPLOAD_MAX_MEMORY_SIZE = 40 * 2**20
MAX_REQUEST_BYTES = 110 * 2**20  # with its files: ten papers of an application
DATA_UPLOAD_MAX_NUMBER_FIELDS = 200_000  # every cell of a plan's largest tables

# Work

CELERY_BROKER_URL = (
    env.str("TLVE_REDIS_URL", "") or f"redis+socket://{installation.broker_socket()}"
)
CELERY_TASK_DEFAULT_QUEUE = "quick"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_TASK_SOFT_TIME_LIMIT = 60 * env.int("TLVE_JOB_MINUTES", 60)
CELERY_TASK_TIME_LIMIT = CELERY_TASK_SOFT_TIME_LIMIT + 60  # for code that takes no signal
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TIMEZONE = "Asia/Tbilisi"
JOB_LEASE_SECONDS = env.int("TLVE_JOB_LEASE_SECONDS", 30)
# Redis hands out again a message that a busy or dead worker has held this long. A job may run far
# longer: its message is acknowledged at the start, and its lease turns any copy away.
CELERY_BROKER_TRANSPORT_OPTIONS = {"visibility_timeout": 2 * JOB_LEASE_SECONDS}

# Accounts

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "allauth.account.auth_backends.AuthenticationBackend",
    "portal.accounts.backends.MinistryPermissions",
]
AUTH_PASSWORD_VALIDATORS: list[dict[str, object]] = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "portal.accounts.passwords.ContextWordsValidator"},
]
if _breached := env.str("TLVE_BREACHED_PASSWORDS", ""):
    AUTH_PASSWORD_VALIDATORS[1] |= {"OPTIONS": {"password_list_path": _breached}}
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username", "email*", "password1*", "password2*"]
ACCOUNT_SIGNUP_FORM_CLASS = "portal.accounts.signup.NameForm"
ACCOUNT_FORMS = {"signup": "portal.accounts.forms.SignupForm"}
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_EMAIL_NOTIFICATIONS = True
ACCOUNT_REAUTHENTICATION_METHODS = {"password", "mfa"}  # a mailbox alone proves too little
MFA_ADAPTER = "portal.accounts.second_factor.EncryptingAdapter"
MFA_TOTP_ISSUER = "TLVE"
STRICT_SIGN_IN = env.bool("TLVE_STRICT_SIGN_IN", False)
MFA_TOTP_TOLERANCE = 0 if STRICT_SIGN_IN else 1  # a phone's clock may be half a minute out
MFA_RECOVERY_CODES_SHOW_ONCE = True
MFA_FORMS = {
    "authenticate": "portal.accounts.recovery_codes.AuthenticateForm",
    "reauthenticate": "portal.accounts.recovery_codes.ReauthenticateForm",
}
# Else nobody with a second factor could change their address. Signing in needs a confirmed one.
MFA_ALLOW_UNVERIFIED_EMAIL = True
SECOND_FACTOR_REQUIRED = PRODUCTION or env.bool("TLVE_REQUIRE_SECOND_FACTOR", False)

# Mail goes to files in the data folder until a server is named.
EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR / "mail"
if _mail_url := env.str("TLVE_MAIL_URL", ""):
    vars().update(env.email_url_config(_mail_url))
EMAIL_TIMEOUT = 10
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
                "portal.shell.context.navigation",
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
    "COLORS": {"primary": {"500": "#1b8794", "600": "#12606a", "700": "#12343b"}},
}
SIMPLE_HISTORY_REVERT_DISABLED = True
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["portal.accounts.tokens.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["portal.web.rate_limits.Throttle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": [
        "portal.web.media_types.JSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "portal.web.media_types.AnyAccept",
    "DEFAULT_METADATA_CLASS": None,  # the schema describes the routes, and OPTIONS does not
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
}

# Signing

SIGNING_CA_FILE = env.str("TLVE_SIGNING_CA_FILE", "")
SIGNING_CA_PASSWORD = env.str("TLVE_SIGNING_CA_PASSWORD", "")
SIGNING_TRUST_ROOTS = env.str("TLVE_SIGNING_TRUST_ROOTS", "")
SIGNING_REVOCATION_LISTS = env.str("TLVE_SIGNING_REVOCATION_LISTS", "")
TIMESTAMP_URL = env.str("TLVE_TIMESTAMP_URL", "")

# The law

# Makes the whole background binding for plants under construction, where 5.5 keeps a fifth.
FULL_BACKGROUND = env.bool("TLVE_FULL_BACKGROUND", False)
FULL_GROUP_BACKGROUND = env.bool("TLVE_FULL_GROUP_BACKGROUND", False)
TOTAL_DUST = env.bool("TLVE_TOTAL_DUST", False)

# Logs

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": production.JSON_LOG_FORMAT, "plain": {}},
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": "json" if PRODUCTION else "plain",
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "portal": {"level": env.str("TLVE_LOG_LEVEL", "INFO" if PRODUCTION else "WARNING").upper()},
    },
}
