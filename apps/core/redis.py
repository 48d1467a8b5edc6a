"""The client for all but the task queue and the event feed. No caller waits long for it."""

import threading
import time
from functools import cache
from typing import Any

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

PROBE_SECONDS = 0.2


class Client(redis.Redis):
    """Once Redis has timed out, calls fail at once until it answers again. Else each would hold a thread."""

    probe: threading.Thread | None = None

    def execute_command(self, *args: Any, **options: Any) -> Any:
        if self._is_hung():
            raise redis.TimeoutError("Redis is not answering")
        try:
            return super().execute_command(*args, **options)
        except redis.TimeoutError:
            if not self._is_hung():
                self.probe = threading.Thread(target=self._wait_for_answer, daemon=True)
                self.probe.start()
            raise

    def _is_hung(self) -> bool:
        return self.probe is not None and self.probe.is_alive()

    def _wait_for_answer(self) -> None:
        while True:
            try:
                super().execute_command("PING")
            except redis.TimeoutError:
                time.sleep(PROBE_SECONDS)
                continue
            except redis.RedisError:  # A refusal is quick, so callers may meet it themselves.
                pass
            return


@cache
def redis_client() -> redis.Redis:
    """The one retry replaces a connection that Redis has closed."""
    return Client.from_url(
        settings.REDIS_URL,
        socket_connect_timeout=settings.REDIS_TIMEOUT,
        socket_timeout=settings.REDIS_TIMEOUT,
        retry=Retry(NoBackoff(), 1),
    )


def redis_problem() -> str | None:
    """Why the configured Redis cannot be used, if it cannot."""
    try:
        if settings.REDIS_URL:
            redis_client().ping()
    except redis.RedisError as error:
        return str(error) or type(error).__name__
    return None
