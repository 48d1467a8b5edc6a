"""File tasks as a kind of job."""

from contextlib import suppress
from datetime import timedelta
from urllib.parse import quote

from django.db import Error as DatabaseFailure
from django.db.models import QuerySet
from django.utils import timezone

from apps.core.errors import AppError
from apps.filetasks import changes, live
from apps.filetasks.errors import about
from apps.filetasks.models import FileTask, Operation, TrashedFile
from apps.filetasks.places import Storage
from apps.filetasks.running import ordering, removing, trashing
from apps.filetasks.running.copying import Copier
from apps.filetasks.running.planning import plan
from apps.filetasks.running.work import Work
from apps.filetasks.trash import putting
from apps.jobs.kinds import GivingWay, Kind
from apps.jobs.lease import Lease, Lost
from apps.jobs.models import Status
from apps.notifications.services import notify

INDEXED_BEFORE_THE_END = 2000
LONG = timedelta(seconds=30)


class FileTasks(Kind[FileTask]):
    model = FileTask
    progress = ("done_bytes", "current_item")
    report_seconds = 0.15
    checkpoint = ("done_items", "total_bytes", "total_items", "problems", "failed_item", "error")
    lease_time = timedelta(seconds=12)
    # Only a later run can finish, or clear away, the copies that a batch has journalled.
    most_attempts = None
    passing_errors = (DatabaseFailure,)

    def must_wait(self, job: FileTask) -> bool:
        return ordering.must_wait(job)

    def waiting_behind(self, job: FileTask) -> QuerySet[FileTask]:
        return super().waiting_behind(job).exclude(ordering.held_back_by(job))

    def changed(self, job: FileTask) -> None:
        live.announce(job.owner_id, type="task", taskId=str(job.pk), status=job.status)

    def work(self, lease: Lease[FileTask]) -> None:
        task = lease.job
        if task.total_items is None:
            plan(lease)
        while batch := task.batches.order_by("pk").first():
            if lease.turn_is_over:
                raise GivingWay
            with Work(lease, batch) as work, about(task.source):
                if task.goes_to_trash:
                    trashing.trash(work)
                elif task.operation == Operation.DELETE:
                    removing.delete(work)
                else:
                    _copy(work)
            with lease.recording():
                batch.delete()

    def end(self, lease: Lease[FileTask], status: Status, error: AppError | None) -> None:
        task = lease.job
        if error:
            task.note(error.details.get("path", task.source), error.message)
        if task.goes_to_trash:  # A cancel or an error may have come between a rename and its listing.
            putting.finish(TrashedFile.objects.filter(task=task))
            task.done_items = TrashedFile.objects.filter(task=task).count()
        is_small = (task.total_items or 0) <= INDEXED_BEFORE_THE_END
        if is_small:
            _tell_of_changes(task)
        _finish(lease, Status.FAILED if task.problems and status != Status.CANCELLED else status)
        if not is_small:
            _tell_of_changes(task)


def _tell_of_changes(task: FileTask) -> None:
    storage, places = Storage(task.owner), []
    sides = {"target", "source"} if task.operation in ordering.REMOVING else {"target"}
    for item in task.items:
        for side in sides & item.keys():
            with suppress(AppError):
                places.append(storage.entry(item[side]))
    changes.made_at(places)


def _copy(work: Work) -> None:
    copier = Copier(work)
    try:
        copier.run()
    except (GivingWay, DatabaseFailure):
        raise
    except Lost:
        if work.batch.staged is None:  # Once journalled, the copies are the next run's.
            copier.discard(range(work.task.attempt, work.task.attempt + 1))
        raise
    except Exception:
        copier.discard(range(work.task.attempt + 1))
        raise


def _finish(lease: Lease[FileTask], status: Status) -> None:
    task = lease.job
    task.current_item = None
    if task.problems > 1:
        task.error = f"{task.error} (and {task.problems - 1:,} more)"
    was_long = timezone.now() - task.created_at > LONG
    with lease.finishing(status):
        task.batches.only("pk").delete()
        if status == Status.FAILED or (status == Status.COMPLETED and was_long):
            _notify(task)
        ordering.nudge_next(task)


def _notify(task: FileTask) -> None:
    failed = task.status == Status.FAILED
    folder = (task.items[0].get("target") or task.items[0]["source"]).rpartition("/")[0]
    notify(
        recipient=task.owner,
        type="file_task",
        title=f"{task.get_operation_display()} of {task.source} {'failed' if failed else 'finished'}",
        message=f"{task.failed_item}: {task.error}" if failed else None,
        link_url=f"/files/{quote(folder)}",
        link_text="Open the folder",
        metadata={"taskId": str(task.pk)},
    )
