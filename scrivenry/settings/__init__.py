from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from celery.schedules import crontab

from scrivenry import __version__
from scrivenry.settings import environment as env

VERSION = __version__
DATA_DIR = env.data_directory()
SECRET_KEY = env.secret_key(DATA_DIR)
DEBUG = env.switch("DEBUG", False)
REDIS_URL = env.url("REDIS_URL", "redis", "rediss")
REDIS_PREFIX = env.text("SCRIVENRY_REDIS_PREFIX", "scrivenry")
REDIS_TIMEOUT = 2
REGISTRATION = env.choice("SCRIVENRY_REGISTRATION", "open", "invite", "closed")
SUBSCRIBE_NEW_USERS = env.switch("SCRIVENRY_SUBSCRIBE_NEW_USERS", True)
AUDIT_DAYS = env.number("SCRIVENRY_AUDIT_DAYS", 365)

# Backups

BACKUP_SCHEDULE = env.choice("SCRIVENRY_BACKUP_SCHEDULE", "off", "hourly", "daily", "weekly")
BACKUP_DIR = Path(env.text("SCRIVENRY_BACKUP_DIR", str(DATA_DIR / "backups"))).expanduser().absolute()
BACKUP_KEEP = env.number("SCRIVENRY_BACKUP_KEEP", 7)
BACKUP_HOMES = env.switch("SCRIVENRY_BACKUP_HOMES", True)
SAFETY_COPIES = env.number("SCRIVENRY_SAFETY_COPIES", 10)
SAFETY_COPY_DAYS = env.number("SCRIVENRY_SAFETY_COPY_DAYS", 30)

# Limits

MEGABYTE = 1024 * 1024
MAX_JSON_BYTES = env.number("SCRIVENRY_MAX_JSON_BYTES", 10 * MEGABYTE)
MAX_JSON_DEPTH = env.number("SCRIVENRY_MAX_JSON_DEPTH", 200)
MAX_ATTACHMENT_BYTES = env.number("SCRIVENRY_MAX_ATTACHMENT_BYTES", 100 * MEGABYTE)
MAX_MARKDOWN_BYTES = env.number("SCRIVENRY_MAX_MARKDOWN_BYTES", 10 * MEGABYTE)
MAX_ZIP_BYTES = env.number("SCRIVENRY_MAX_ZIP_BYTES", 500 * MEGABYTE)
MAX_UNPACKED_BYTES = env.number("SCRIVENRY_MAX_UNPACKED_BYTES", 2048 * MEGABYTE)
MAX_ZIP_ENTRIES = env.number("SCRIVENRY_MAX_ZIP_ENTRIES", 100_000)
FILE_TRASH_DAYS = env.number("SCRIVENRY_FILE_TRASH_DAYS", 30)
MAX_UPLOAD_BYTES = env.number("SCRIVENRY_MAX_UPLOAD_BYTES", 20 * 1024 * MEGABYTE)
MAX_RESTORE_BYTES = env.number("SCRIVENRY_MAX_RESTORE_BYTES", 20 * 1024 * MEGABYTE)
MAX_TABLE_BYTES = env.number("SCRIVENRY_MAX_TABLE_BYTES", 50 * MEGABYTE)
MAX_LIST_ROWS = env.number("SCRIVENRY_MAX_LIST_ROWS", 500_000)
MAX_LIST_COLUMNS = env.number("SCRIVENRY_MAX_LIST_COLUMNS", 200)
MAX_TREE_DEPTH = env.number("SCRIVENRY_MAX_TREE_DEPTH", 100)
SILENCE_SECONDS = env.number("SCRIVENRY_MAX_SILENCE_SECONDS", 120)
MAX_HISTORY_VERSIONS = env.number("SCRIVENRY_MAX_HISTORY_VERSIONS", 500)
RATE_LIMITS_ENABLED = env.switch("SCRIVENRY_RATE_LIMITS", True)
_failed_logins = env.number("SCRIVENRY_MAX_FAILED_LOGINS", 10)
_form_answers = env.number("SCRIVENRY_MAX_FORM_ANSWERS_PER_HOUR", 60)
RATE_LIMITS = {  # name: (attempts, seconds)
    "password": (_failed_logins, 300),
    "password_by_address": (_failed_logins * 10, 300),
    "code": (_failed_logins * 10, 24 * 3600),  # Six digits would not outlast weeks of guessing.
    "signup": (env.number("SCRIVENRY_MAX_SIGNUPS_PER_HOUR", 20), 3600),
    "access_request": (20, 3600),
    "visitor": (120, 60),
    "form_by_address": (_form_answers, 3600),
    "form": (_form_answers * 20, 3600),
    "api_key": (env.number("SCRIVENRY_MAX_KEY_CALLS_PER_MINUTE", 6000), 60),
}

# Address and browser security

PUBLIC_URL = env.public_url() or f"http://127.0.0.1:{env.number('PORT', 8000)}"
_host = urlsplit(PUBLIC_URL).hostname or ""
ALLOWED_HOSTS = [f"[{_host}]" if ":" in _host else _host, "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if env.public_url() else []
CSRF_FAILURE_VIEW = "apps.core.error_pages.csrf_failure"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PUBLIC_URL.startswith("https://")
SESSION_ENGINE = "apps.accounts.sessions"
SESSION_COOKIE_AGE = 30 * 24 * 3600
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if SESSION_COOKIE_SECURE else 0
# The proxy's to decide: redirecting HTTP, and whether HSTS binds subdomains and is preloaded.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W008", "security.W021"]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "https:", "http:", "data:", "blob:"],
        "media-src": ["'self'", "https:", "http:"],
        "frame-src": ["'self'", "https://www.youtube-nocookie.com", "https://player.vimeo.com"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# Django

INSTALLED_APPS = [
    "scrivenry",
    "apps.core",
    "apps.audit",
    "apps.jobs",
    "apps.mail",
    "apps.schedule",
    "apps.accounts",
    "apps.workspaces",
    "apps.things",
    "apps.apikeys",
    "apps.attachments",
    "apps.notifications",
    "apps.search",
    "apps.home",
    "apps.links",
    "apps.sharing",
    "apps.projects",
    "apps.lists",
    "apps.folders",
    "apps.filetasks",
    "apps.pages",
    "apps.documents",
    "apps.comments",
    "apps.onboarding",
    "apps.imports",
    "apps.trash",  # After the rooms: in a restore it lists what they have settled.
    "apps.backups",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "apps.accounts.cookies.PortCookieMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "apps.core.hosts.HostMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "apps.core.error_pages.ErrorPageMiddleware",
    "apps.sharing.middleware.AskForAccessMiddleware",
]
ROOT_URLCONF = "scrivenry.urls"
DATABASES = {"default": env.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
USE_I18N = False
CACHES: dict[str, dict[str, Any]] = {
    "default": {
        "BACKEND": "apps.core.cache.RedisOrFileCache"
        if REDIS_URL
        else "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "cache",
        "KEY_PREFIX": REDIS_PREFIX,
    }
}
globals().update(env.email())
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.text("SCRIVENRY_EMAIL_FROM", f"Scrivenry <scrivenry@{_host}>")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "apps": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "django.security.DisallowedHost": {"level": "CRITICAL"},  # The reply explains it.
        "django.security.RequestDataTooBig": {"level": "CRITICAL"},
    },
}

# Templates and static files. A wheel carries both inside this package; a checkout has them beside it.

_package = Path(__file__).resolve().parent.parent
_from_wheel = (_package / "templates").is_dir()
ASSETS_DIR = _package / "static" if _from_wheel else _package.parent / "static" / "dist"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [(_package if _from_wheel else _package.parent) / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["apps.core.templatetags.ui"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.accounts.context.single_sign_on",
                "apps.workspaces.context.current_workspace",
            ],
        },
    }
]
STORAGES = {
    "default": {
        "BACKEND": "apps.attachments.storage.DurableStorage",
        "OPTIONS": {"location": DATA_DIR / "attachments"},
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
STATICFILES_DIRS = [] if _from_wheel else [ASSETS_DIR]
WHITENOISE_USE_FINDERS = True  # So that there is no collectstatic step.
WHITENOISE_IMMUTABLE_FILE_TEST = r"^/static/app/.+-[0-9A-Z]{8}\.\w+$"

# Accounts

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
PASSWORD_HASHERS = ["apps.accounts.hashers.Argon2Hasher", "django.contrib.auth.hashers.PBKDF2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 6}}
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
ACCOUNT_ADAPTER = "apps.accounts.adapter.AccountAdapter"
ACCOUNT_FORMS = {
    "signup": "apps.onboarding.forms.SignupForm",
    "reset_password_from_key": "apps.onboarding.forms.ResetForm",
}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "optional" if env.text("EMAIL_URL") else "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "Scrivenry: "
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
# Logins and sign-ups are counted by apps.core.ratelimit, which the JSON routes share.
ACCOUNT_RATE_LIMITS = {"login": None, "login_failed": None, "signup": None} if RATE_LIMITS_ENABLED else False
ACCOUNT_REAUTHENTICATION_METHODS = {"password", "mfa"}
MFA_FORMS = {"reauthenticate": "apps.accounts.second_factor.forms.ReauthenticateForm"}
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Scrivenry"
MFA_TOTP_TOLERANCE = 1  # A step either way, for clocks that drift.
MFA_ALLOW_UNVERIFIED_EMAIL = True  # Without a mail server no address is verified.
OIDC = env.openid_provider()
SOCIALACCOUNT_ADAPTER = "apps.onboarding.sso.adapter.ProviderAdapter"
SOCIALACCOUNT_REAUTHENTICATION_REQUIRED = True

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.apikeys.authentication.KeyAuthentication",
        "apps.core.api.credentials.CookieAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["apps.core.api.credentials.CredentialRule"],
    "DEFAULT_PARSER_CLASSES": ["apps.core.api.bodies.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": [
        "apps.core.api.renderers.JSONRenderer",
        "apps.core.api.renderers.BrowsableRenderer",
    ],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "apps.core.api.renderers.PreferJSON",
    "DEFAULT_SCHEMA_CLASS": "apps.core.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "apps.core.api.dialects.handle_exception",
    "URL_FORMAT_OVERRIDE": None,  # Routes have their own use for ?format=.
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Scrivenry API",
    "DESCRIPTION": "`/api/v1` and `/projects` take an API key. The other routes take a key or the login "
    "cookie.",
    "VERSION": VERSION,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SCHEMA_PATH_PREFIX": "/api",
    "ENUM_NAME_OVERRIDES": {"RoleEnum": "apps.core.roles.Role"},
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "apps.core.api.schema.allow_overlap",
    ],
    "COMPONENT_SPLIT_PATCH": False,
}

# Background work

CELERY_BROKER_URL = env.task_queue_url(REDIS_URL) or "filesystem://localhost"
CELERY_BROKER_TRANSPORT = None if REDIS_URL else "scrivenry.broker:Transport"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {
        "global_keyprefix": f"{REDIS_PREFIX}:",
        "socket_connect_timeout": REDIS_TIMEOUT,
        "socket_timeout": REDIS_TIMEOUT,
        "max_retries": 0,
        # With it, an acknowledgement that Redis misses costs the worker a slot for good. Without it, a
        # killed worker loses the messages that it held, and the sweeps and the schedule make up for those.
        "ack_emulation": False,
    }
    if REDIS_URL
    else {"folder": str(DATA_DIR / "broker"), "polling_interval": 0.05}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_CONCURRENCY = env.number("SCRIVENRY_TASK_WORKERS", 2)
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 60  # A spawned process must first load Django.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1  # A busy worker leaves messages for an idle one.
CELERY_BEAT_SCHEDULER = "apps.schedule.scheduler:Scheduler"
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": schedule}
    for task, schedule in {
        "apps.accounts.tasks.clear_expired_sessions": crontab(minute="7"),
        "apps.accounts.tasks.clear_deleted_accounts": crontab(minute="9"),
        "apps.audit.tasks.clear_old_records": crontab(hour="3", minute="42"),
        "apps.core.tasks.clear_expired_counters": crontab(minute="17"),
        "apps.core.tasks.clear_delivered_events": crontab(minute="*/10"),
        "apps.jobs.tasks.prune_jobs": crontab(minute="49"),
        "apps.mail.tasks.prune_mail": crontab(hour="3", minute="52"),
        "apps.notifications.tasks.wake_snoozed": crontab(),
        "apps.notifications.tasks.mail_unread": crontab(),
        "apps.attachments.tasks.sweep_attachments": crontab(minute="47"),
        "apps.documents.tasks.tidy_projects": crontab(minute="57"),
        "apps.filetasks.tasks.tidy_files": crontab(minute="52"),
        "apps.lists.tasks.clear_abandoned_imports": crontab(minute="42"),
        "apps.lists.tasks.fill_due_columns": crontab(),
        "apps.lists.tasks.thin_row_history": crontab(minute="43", hour="3"),
        "apps.imports.tasks.sweep_imports": crontab(),
        "apps.filetasks.tasks.scan_roots": crontab(minute="12"),
        "apps.things.tasks.clear_orphans": crontab(hour="3", minute="17"),
        "apps.trash.tasks.tidy_trash": crontab(minute="22"),
        "apps.search.tasks.clear_orphans": crontab(hour="3", minute="22"),
        "apps.pages.tasks.tidy_shared_texts": crontab(),
        "apps.pages.tasks.thin_history": crontab(minute="37"),
        "apps.pages.tasks.prune_revisions": crontab(minute="27"),
        "apps.backups.tasks.prune_safety_copies": crontab(minute="32"),
        "apps.backups.tasks.back_up_instance": {
            "hourly": crontab(minute="2"),
            "daily": crontab(hour="3", minute="2"),
            "weekly": crontab(day_of_week="sunday", hour="3", minute="2"),
        }.get(BACKUP_SCHEDULE),
    }.items()
    if schedule
}
