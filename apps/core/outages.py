"""Failures of the database, Redis or the disk, as errors that say so."""

import errno
import logging
import sqlite3

from django.db import InterfaceError, OperationalError
from redis import RedisError

from apps.core.errors import AppError, OutOfSpace, Unavailable

logger = logging.getLogger(__name__)

POSTGRESQL_DISK_FULL = "53100"


def outage_error(exception: BaseException | None) -> AppError | None:
    if any(map(_is_full_disk, (exception, exception and exception.__cause__))):
        logger.error("The disk is full: %s", exception)
        return OutOfSpace("The server's disk is full, so nothing was saved. Try again once it has room.")
    if isinstance(exception, OperationalError | InterfaceError | sqlite3.OperationalError):
        logger.error("The database failed", exc_info=exception)
        return Unavailable("The database is unavailable. Try again shortly.")
    if isinstance(exception, RedisError):
        logger.error("Redis failed: %s", exception)
        return Unavailable("Redis is unavailable. Try again shortly.")
    return None


def _is_full_disk(exception: BaseException | None) -> bool:
    return (
        getattr(exception, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(exception, "sqlite_errorcode", None) in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
        or getattr(exception, "sqlstate", None) == POSTGRESQL_DISK_FULL
    )
