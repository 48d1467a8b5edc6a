"""Fixed-window counters that every process shares. settings.RATE_LIMITS names the limits.

Without Redis, or while it is down, the counters live in a small SQLite file of their own: counting
must neither wait for the main database's writer nor pay for its durability.
"""

import contextlib
import hashlib
import sqlite3
import threading
import time
from collections.abc import Iterator

from django.conf import settings
from django.http import HttpRequest
from redis import RedisError

from apps.core.errors import RateLimited
from apps.core.redis import redis_client

_local = threading.local()

_REDIS_ADD = """
local count = redis.call('INCRBY', KEYS[1], ARGV[1])
if redis.call('TTL', KEYS[1]) < 0 then redis.call('EXPIRE', KEYS[1], ARGV[2]) end
return {count, redis.call('TTL', KEYS[1])}
"""
_SQLITE_ADD = """
INSERT INTO counter VALUES (:key, :amount, :now + :seconds) ON CONFLICT (key) DO UPDATE SET
    count = :amount + CASE WHEN ends_at > :now THEN count ELSE 0 END,
    ends_at = CASE WHEN ends_at > :now THEN ends_at ELSE excluded.ends_at END
"""


def count(limit: str, subject: str) -> None:
    """Count one attempt, and raise RateLimited if it is one too many."""
    if settings.RATE_LIMITS_ENABLED:
        attempts, seconds_left = _add(limit, subject, 1)
        if attempts > settings.RATE_LIMITS[limit][0]:
            raise RateLimited(seconds_left)


@contextlib.contextmanager
def password_attempt(request: HttpRequest, subject: str) -> Iterator[None]:
    """Count an attempt unless the block succeeds. Counting first keeps parallel guesses within the limit."""
    counters = [("password_by_address", client_address(request)), ("password", subject)]
    for counter in counters:
        count(*counter)
    yield
    if settings.RATE_LIMITS_ENABLED:
        for counter in counters:
            _add(*counter, -1)


def client_address(request: HttpRequest) -> str:
    """Uvicorn has already applied X-Forwarded-For, if it came from a trusted proxy."""
    return request.META.get("REMOTE_ADDR", "")


def clear_expired() -> None:
    _file().execute("DELETE FROM counter WHERE ends_at < ?", [time.time()])


def _add(limit: str, subject: str, amount: int) -> tuple[int, float]:
    """The counter's new value and the seconds left in its window."""
    seconds = settings.RATE_LIMITS[limit][1]
    key = f"{settings.REDIS_PREFIX}:limit:{limit}:{hashlib.sha256(subject.encode()).hexdigest()[:32]}"
    if settings.REDIS_URL:
        with contextlib.suppress(RedisError):
            return tuple(redis_client().eval(_REDIS_ADD, 1, key, amount, seconds))
    now = time.time()
    with _file() as file:
        file.execute(_SQLITE_ADD, {"key": key, "amount": amount, "now": now, "seconds": seconds})
        return file.execute("SELECT count, ends_at - ? FROM counter WHERE key = ?", [now, key]).fetchone()


def _file() -> sqlite3.Connection:
    if not hasattr(_local, "file"):
        file = sqlite3.connect(settings.DATA_DIR / "counters.sqlite3", timeout=5, isolation_level=None)
        with contextlib.suppress(sqlite3.OperationalError):  # Another process is switching it right now.
            file.execute("PRAGMA journal_mode=WAL")
        file.execute("PRAGMA synchronous=NORMAL")
        file.execute("CREATE TABLE IF NOT EXISTS counter (key TEXT PRIMARY KEY, count INTEGER, ends_at REAL)")
        _local.file = file
    return _local.file
