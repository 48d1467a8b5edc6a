"""When scheduled work last succeeded, so that what was missed, cut off or failed runs at the next start."""

from datetime import UTC, datetime

from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Min
from django.utils import timezone

from apps.schedule.models import ScheduledTask

LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)


def last_successes() -> dict[str, datetime]:
    """A task that has never run has been owed since the database was made."""
    made_at = MigrationRecorder(connection).migration_qs.aggregate(first=Min("applied"))["first"]
    known = {task.name: task.succeeded_at or LONG_AGO for task in ScheduledTask.objects.all()}
    return {name: known.get(name, made_at) for name in settings.CELERY_BEAT_SCHEDULE}


def record_success(name: str) -> None:
    ScheduledTask.objects.update_or_create(name=name, defaults={"succeeded_at": timezone.now(), "error": ""})


def record_failure(name: str, error: BaseException) -> None:
    cause = f"{type(error).__name__}: {error}".replace("\0", "")[:1000]
    ScheduledTask.objects.update_or_create(name=name, defaults={"error": cause})


def run_at_next_start(name: str) -> None:
    ScheduledTask.objects.update_or_create(name=name, defaults={"succeeded_at": None})
