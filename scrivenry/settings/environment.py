"""Reads and checks the environment. docs/configuration.md lists every variable."""

import os
import secrets
import ssl
import tempfile
import warnings
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

STARTTLS_PORTS = (25, 587, 2525, 2587)


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def choice(name: str, *allowed: str) -> str:
    """The variable's value, which must be one of `allowed`; the first is the default."""
    value = text(name, allowed[0]).lower()
    if value not in allowed:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(allowed)}, not {value!r}.")
    return value


def switch(name: str, default: bool) -> bool:
    value = text(name, "on" if default else "off").lower()
    if value not in ("on", "true", "yes", "1", "off", "false", "no", "0"):
        raise ImproperlyConfigured(f"{name} must be on or off, not {value!r}.")
    return value in ("on", "true", "yes", "1")


def number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < 1:
        raise ImproperlyConfigured(f"{name} must be a positive whole number, not {value!r}.")
    return int(value)


def url(name: str, *schemes: str) -> str:
    value = text(name)
    try:
        parts = urlsplit(value)
        valid = parts.scheme in schemes and parts.port != 0
    except ValueError:
        valid = False
    if value and not valid:
        starts = " or ".join(f"{scheme}://" for scheme in schemes)
        raise ImproperlyConfigured(f"{name} must be a URL that starts with {starts}.")
    return value


def public_url() -> str:
    value = url("SCRIVENRY_URL", "https", "http").rstrip("/")
    parts = urlsplit(value)
    if value and (not parts.hostname or parts.path or parts.query):
        raise ImproperlyConfigured(
            "SCRIVENRY_URL must name a host and no path, like https://notes.example.com."
        )
    return value.lower()


def data_directory() -> Path:
    default = platformdirs.user_data_dir("scrivenry", appauthor=False)
    path = Path(text("SCRIVENRY_DATA_DIR", default)).expanduser().absolute()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        raise ImproperlyConfigured(
            f"cannot write to the data directory {path} ({error.strerror}). Set SCRIVENRY_DATA_DIR."
        ) from error
    return path


def secret_key(data_dir: Path) -> str:
    if key := text("SECRET_KEY"):
        return key
    path = data_dir / "secret_key"
    try:
        if not path.exists():
            _create_secret(path)
        key = path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(f"cannot use {path} ({error.strerror}).") from error
    if not key:
        raise ImproperlyConfigured(f"{path} is empty. Delete it to get a new key.")
    return key


def _create_secret(path: Path) -> None:
    """Write it aside (mode 0600), then link it: of several processes that start together, one wins."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as file:
        file.write(secrets.token_urlsafe(48))
        file.flush()
        os.fsync(file.fileno())
    draft = Path(file.name)
    try:
        path.hardlink_to(draft)
    except FileExistsError:
        pass
    except OSError:  # A file system without hard links.
        draft.replace(path)
    draft.unlink(missing_ok=True)


def database(data_dir: Path) -> dict[str, Any]:
    address = url("DATABASE_URL", "postgres", "postgresql", "sqlite")
    config: dict[str, Any] = (
        environ.Env.db_url_config(address) if address else {"NAME": data_dir / "scrivenry.sqlite3"}
    )
    if address.startswith("postgres"):
        config["OPTIONS"] = {"connect_timeout": 5, **config.get("OPTIONS", {})}
        return {**config, "ENGINE": "scrivenry.postgresql", "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
    return {
        "ENGINE": "scrivenry.sqlite",
        "NAME": config["NAME"],
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            # A deferred transaction that later writes fails at once instead of waiting its turn.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }


def email() -> dict[str, Any]:
    address = url("EMAIL_URL", "smtp", "smtp+tls", "smtp+ssl", "smtps", "consolemail", "filemail")
    if not address:
        return {"EMAIL_BACKEND": "apps.mail.backends.LogBackend"}
    with warnings.catch_warnings(action="ignore"):
        config = environ.Env.email_url_config(address)
    # django-environ reads smtps as STARTTLS, which is right only on the ports that are kept for that.
    if address.startswith("smtps:") and config["EMAIL_PORT"] not in STARTTLS_PORTS:
        config |= {"EMAIL_USE_TLS": False, "EMAIL_USE_SSL": True}
    return config


def task_queue_url(redis_url: str) -> str:
    """Celery would trust any certificate, unless its address says otherwise."""
    parts = urlsplit(redis_url)
    if parts.scheme != "rediss":
        return redis_url
    options = {"ssl_cert_reqs": "required", **dict(parse_qsl(parts.query))}
    options.setdefault("ssl_check_hostname", "false" if options["ssl_cert_reqs"] == "none" else "true")
    return parts._replace(query=urlencode(options)).geturl()


def openid_provider() -> dict[str, Any]:
    """Empty when there is none."""
    issuer, client_id = url("SCRIVENRY_OIDC_ISSUER", "https", "http"), text("SCRIVENRY_OIDC_CLIENT_ID")
    if bool(issuer) != bool(client_id):
        raise ImproperlyConfigured("Set both SCRIVENRY_OIDC_ISSUER and SCRIVENRY_OIDC_CLIENT_ID, or neither.")
    if not issuer:
        return {}
    parts = urlsplit(issuer)
    # It is TLS that vouches for the provider's tokens.
    if parts.scheme == "http" and parts.hostname not in ("localhost", "127.0.0.1", "::1"):
        raise ImproperlyConfigured("SCRIVENRY_OIDC_ISSUER must use https, unless it is on this machine.")
    return {
        "issuer": issuer.removesuffix("/.well-known/openid-configuration").rstrip("/"),
        "client_id": client_id,
        "client_secret": text("SCRIVENRY_OIDC_CLIENT_SECRET"),
        "name": text("SCRIVENRY_OIDC_NAME", "single sign-on"),
        "signup": choice("SCRIVENRY_OIDC_SIGNUP", "registration", "open"),
        "trust_email": switch("SCRIVENRY_OIDC_TRUST_EMAIL", False),
        "ca_file": _certificates("SCRIVENRY_OIDC_CA_FILE"),
        "site": public_url(),
    }


def _certificates(name: str) -> str:
    if not text(name):
        return ""
    path = str(Path(text(name)).expanduser().absolute())
    try:
        ssl.create_default_context(cafile=path)
    except OSError as error:
        raise ImproperlyConfigured(
            f"{name} must name a file of PEM certificates, and {path} is none ({error.strerror})."
        ) from error
    return path
