"""Keeps a restore and a running `scrivenry serve` from using one data directory at once."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

from apps.core.errors import Conflict


@contextmanager
def occupying(*, alone: bool, refusal: str) -> Iterator[None]:
    """The system drops the lock with its last process, so a crash leaves nothing to clear up."""
    directory = os.open(settings.DATA_DIR, os.O_RDONLY)
    try:
        try:
            fcntl.flock(directory, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Conflict(refusal) from None
        yield
    finally:
        os.close(directory)
