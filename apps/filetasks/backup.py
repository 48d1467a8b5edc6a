from django.utils import timezone

from apps.backups.instance.parts import InstancePart
from apps.filetasks import searching
from apps.filetasks.models import Batch, FileTask
from apps.filetasks.names import is_temporary
from apps.filetasks.trash import checking
from apps.jobs.models import ACTIVE, Status
from apps.schedule.services import run_at_next_start

LEFT_OUT = {"filetasks": "Storage roots are not in a person's backup"}


def _cancel_tasks() -> None:
    """A move or a delete that was under way must not run again, on files that have since changed."""
    Batch.objects.all().delete()
    FileTask.objects.filter(status__in=ACTIVE).update(
        status=Status.CANCELLED, finished_at=timezone.now(), holder=None
    )


def _index_file_names() -> None:
    searching.index_roots(searching.home_roots())
    run_at_next_start("apps.filetasks.tasks.scan_roots")  # Mounted roots may be vast, or not yet here.


def _match_trash() -> None:
    """The homes were read after the database, or were not in the backup at all."""
    checking.repair(searching.home_roots())


INSTANCE = InstancePart(
    skips=is_temporary,
    settle=_cancel_tasks,
    steps={"file names": _index_file_names, "trashed files": _match_trash},
)
