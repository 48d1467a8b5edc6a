"""What a view and the event loop say to each other, so that no request thread waits for a client.

A small body has arrived before its view runs. With any other, the view runs twice: first to check the caller
and the limit, and to say where the bytes should wait; and again once the event loop has them all.
"""

import io
from dataclasses import dataclass
from typing import IO

from django.http import HttpRequest

from apps.core.errors import Invalid
from apps.core.scratch import scratch_file

ENVIRON_KEY = "scrivenry.transfer"
IN_MEMORY = 256 * 1024


class Spool:
    """Holds a request's body while it arrives. Django then reads `file`."""

    def __init__(self) -> None:
        self.file: IO[bytes] = io.BytesIO()

    def stays_in_memory(self, chunk: bytes) -> bool:
        return isinstance(self.file, io.BytesIO) and self.file.tell() + len(chunk) <= IN_MEMORY

    def write(self, chunk: bytes) -> None:
        if isinstance(self.file, io.BytesIO) and self.file.tell() + len(chunk) > IN_MEMORY:
            chunk, self.file = self.file.getvalue() + chunk, scratch_file()
        self.file.write(chunk)
        self.file.flush()

    def finish(self) -> None:
        """Called after the last `write`, to complete or refuse the body."""

    def close(self) -> None:
        self.file.close()


@dataclass
class Transfer:
    #: The body's length as declared, or as far as it has arrived if that is more.
    size: int
    #: Whether all of the body has arrived.
    whole: bool
    #: The most that is received.
    limit: int
    spool: Spool | None = None
    #: The body's last bytes.
    tail: bytes = b""
    #: Why the body could not be kept.
    failure: Exception | None = None
    #: The view has asked to be run again.
    postponed: bool = False
    client_gone: bool = False


class Postponed(Exception):
    """Ends a view's first run. Nothing that it has done so far may matter if it is done twice."""


class ClientGone(Invalid):
    def __init__(self) -> None:
        super().__init__("The connection was closed")


def transfer_of(request: HttpRequest) -> Transfer | None:
    """None where Django is called directly, as by its test client."""
    return request.META.get(ENVIRON_KEY)


def is_second_run(request: HttpRequest) -> bool:
    return (transfer := transfer_of(request)) is not None and transfer.postponed


def wait_for_turn(request: HttpRequest) -> None:
    """Call before long work. Only some of the request threads do such work at once."""
    if (transfer := transfer_of(request)) and not transfer.postponed:
        transfer.postponed = True
        raise Postponed
