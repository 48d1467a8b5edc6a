"""Django's cache in Redis, and in files while Redis is away. Logins and password resets depend on it."""

from typing import Any

from django.core.cache.backends.base import DEFAULT_TIMEOUT, BaseCache
from django.core.cache.backends.filebased import FileBasedCache
from django.core.cache.backends.redis import RedisCache, RedisCacheClient
from redis import RedisError

from apps.core.redis import redis_client


class _SharedClient(RedisCacheClient):
    def get_client(self, key: Any = None, *, write: bool = False) -> Any:
        return redis_client()


class RedisOrFileCache(BaseCache):
    """LOCATION is the files' directory."""

    def __init__(self, location: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self.files, self.redis = FileBasedCache(location, params), RedisCache("", params)
        self.redis._class = _SharedClient  # type: ignore[attr-defined]

    def _call(self, method: str, *arguments: Any) -> Any:
        try:
            return getattr(self.redis, method)(*arguments)
        except RedisError:
            return getattr(self.files, method)(*arguments)

    def get(self, key: Any, default: Any = None, version: int | None = None) -> Any:
        return self._call("get", key, default, version)

    def add(self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: int | None = None) -> bool:
        return self._call("add", key, value, timeout, version)

    def set(self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: int | None = None) -> None:
        self._call("set", key, value, timeout, version)

    def touch(self, key: Any, timeout: Any = DEFAULT_TIMEOUT, version: int | None = None) -> bool:
        return self._call("touch", key, timeout, version)

    def delete(self, key: Any, version: int | None = None) -> bool:
        return self._call("delete", key, version)

    def clear(self) -> None:
        """Only our own keys: Redis also holds the task queue, and perhaps other instances' keys."""
        self.files.clear()
        for key in redis_client().scan_iter(self.make_key("*")):
            redis_client().delete(key)
