"""An app describes each of its kinds of job with a `Kind`, and registers it at start-up."""

from datetime import timedelta
from typing import Any

from django.db import InterfaceError, OperationalError

from apps.core.errors import AppError
from apps.jobs.lease import J, Lease, Terms
from apps.jobs.models import Status


class GivingWay(Exception):
    """Raised by the work: the job goes to the back of the queue, and later goes on from its checkpoint."""


class StartingOver(Exception):
    """Raised by the work: it is called again at once, and that counts as an interruption."""


class Kind(Terms[J]):
    #: How long the row of an ended job stays.
    kept = timedelta(days=30)
    #: A job fails after this many interruptions, since it may be what kills its workers. None: never.
    most_attempts: int | None = 4
    #: If not, a worker cancels even a job that never started, so that `end` can clear away its input.
    cancels_queued_at_once = True
    #: These do not fail the job. Its lease runs out, and the sweep starts another run.
    passing_errors: tuple[type[Exception], ...] = (OperationalError, InterfaceError)
    #: The error that a job shows for an exception that is no `AppError`.
    unexpected = "The server met an error, and has logged it"

    def work(self, lease: Lease[J]) -> None:
        """Does the job. An earlier run may have died anywhere in it.

        If its last write must commit with the job's end, it makes that write in `lease.finishing`.
        """
        raise NotImplementedError

    def end(self, lease: Lease[J], status: Status, error: AppError | None) -> None:
        """Ends a job that `work` did not. The place to clear up, and to tell someone."""
        with lease.finishing(status, error=error.message if error else None):
            pass


#: By the label of the model, which is how a message names the kind.
kinds: dict[str, Kind[Any]] = {}


def register(kind: Kind[Any]) -> None:
    kinds[kind.model._meta.label] = kind
