import contextlib
from collections.abc import Iterator
from typing import Any, cast

from django.db import connection, transaction


@contextlib.contextmanager
def snapshot() -> Iterator[None]:
    """Every read inside sees the database as it was at the first, and no writer has to wait."""
    if connection.in_atomic_block:  # The caller's locks hold the rows still.
        yield
        return
    with contextlib.ExitStack() as stack:
        if connection.vendor == "sqlite":
            connection.ensure_connection()
            sqlite = cast(Any, connection)
            usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"  # The usual one locks.
            try:
                stack.enter_context(transaction.atomic())
            finally:
                sqlite.transaction_mode = usual
        else:
            stack.enter_context(transaction.atomic())
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield
