import hashlib
import secrets
import sqlite3
from contextlib import suppress
from datetime import datetime, timedelta

from django.db import OperationalError, transaction
from django.utils import timezone

from apps.accounts.access import active_user
from apps.accounts.models import User
from apps.apikeys.models import ApiKey, Scope
from apps.audit.log import record
from apps.core import ratelimit
from apps.core.errors import Invalid, Unauthorized
from apps.core.lookup import find
from apps.core.prepared import Prepared

LIFETIMES = {"30d": timedelta(days=30), "90d": timedelta(days=90), "1y": timedelta(days=365)}
LAST_USE_PRECISION = timedelta(minutes=1)  # So that reads do not each cost a write.


@transaction.atomic
def create_key(
    *,
    actor: User,
    name: str,
    expires_in: str | None = None,
    expires_at: datetime | None = None,
    scope: str = Scope.WRITE,
) -> tuple[ApiKey, str]:
    """The stored key, and its secret, which cannot be had again."""
    secret = f"nf_sk_{secrets.token_hex(32)}"
    now = timezone.now()
    expires_at = now + LIFETIMES[expires_in] if expires_in else expires_at
    if expires_at and expires_at <= now:
        raise Invalid("expiresAt: Must be in the future.")
    key = ApiKey.objects.create(
        user=actor,
        name=name,
        prefix=secret[:8],
        digest=_digest(secret),
        scope=scope,
        created_at=now,
        expires_at=expires_at,
    )
    lifetime = expires_in or (str(expires_at - now) if expires_at else "never")
    record("key.created", actor, key, id=key.pk, scope=scope, expires_in=lifetime)
    return key, secret


@transaction.atomic
def revoke_key(*, actor: User, key_id: str) -> None:
    key = find(actor.api_keys.all(), key_id, "API key")
    record("key.revoked", actor, key, id=key.pk)
    key.delete()


_key = Prepared(lambda digest: ApiKey.objects.filter(digest=digest).order_by())


def valid_key(secret: str) -> ApiKey:
    key = _key.first(_digest(secret))
    if not (key and (user := active_user(key.user_id))):
        raise Unauthorized("The API key is not valid")
    key.user = user
    if key.expired:
        raise Unauthorized("The API key has expired")
    return key


def count_use(key: ApiKey) -> None:
    with suppress(sqlite3.OperationalError):  # With the disk full, a script can still read.
        ratelimit.count("api_key", key.pk)
    now = timezone.now()
    if key.last_used_at is None or now - key.last_used_at >= LAST_USE_PRECISION:
        with suppress(OperationalError), transaction.atomic():
            ApiKey.objects.filter(pk=key.pk).update(last_used_at=now)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
