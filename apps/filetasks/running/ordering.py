"""Someone who copies a folder and then deletes it means the copy to finish first."""

from pathlib import PurePosixPath

from django.db.models import Q
from django.utils import timezone

from apps.filetasks.models import FileTask, Operation
from apps.jobs.models import ACTIVE, Status
from apps.jobs.services import nudge

REMOVING = (Operation.MOVE, Operation.DELETE)


def must_wait(task: FileTask) -> bool:
    if task.operation not in REMOVING:
        return False
    earlier = FileTask.objects.filter(owner=task.owner_id, status__in=ACTIVE, created_at__lt=task.created_at)
    busy = {
        PurePosixPath(item[key])
        for items in earlier.values_list("items", flat=True)
        for item in items
        for key in item.keys() & {"source", "target"}
    }
    around = busy.union(*(path.parents for path in busy))
    removed = (PurePosixPath(item["source"]) for item in task.items)
    return any(path in around or not busy.isdisjoint(path.parents) for path in removed)


def held_back_by(task: FileTask) -> Q:
    """Those that the sweep has had time to offer again, and that nobody took, are waiting on purpose."""
    maybe = Q(owner=task.owner_id, status=Status.QUEUED, operation__in=REMOVING)
    return maybe & Q(lease_until__lt=timezone.now())


def nudge_next(task: FileTask) -> None:
    waiting = FileTask.objects.filter(owner=task.owner_id, status=Status.QUEUED)
    if following := waiting.order_by("created_at").only("pk").first():
        nudge(following)
