from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry


@cache
def redis_client() -> redis.Redis:
    return redis.Redis.from_url(
        settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2, retry=Retry(NoBackoff(), 1)
    )


def redis_problem() -> str | None:
    """Why the configured Redis cannot be used, if it cannot."""
    try:
        if settings.REDIS_URL:
            redis_client().ping()
    except redis.RedisError as error:
        return str(error)
    return None
