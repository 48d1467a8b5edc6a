"""An import's row is the truth. A message to Celery is only a nudge, and the sweep makes up for lost ones."""

import contextlib
import hashlib
from datetime import timedelta

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.attachments.storage import DurableStorage
from apps.core.errors import Conflict, OutOfSpace, TooLarge
from apps.core.nudging import nudge_worker
from apps.core.trees import check_depth
from apps.imports.access import access_import, own_imports
from apps.imports.models import ACTIVE, Import, Status
from apps.imports.reading.bundle import open_bundle
from apps.imports.report import Report
from apps.pages.services import tree
from apps.workspaces.access import require_editor
from apps.workspaces.models import Workspace

KEPT = timedelta(days=90)
#: A newer zip without a row may be one whose row is about to be written.
GRACE = timedelta(hours=1)
MOST_SWEPT = 100


def uploads() -> DurableStorage:
    return DurableStorage(location=settings.DATA_DIR / "imports")


def start_import(
    *, actor: User, workspace: Workspace, parent_id: str | None, file: UploadedFile
) -> tuple[Import, bool]:
    """The job, and whether it is an earlier one: the same zip is not imported twice to one place."""
    require_editor(actor, workspace.pk)
    check_depth(tree.below(tree.live_parent(workspace.pk, parent_id))[1], "Pages")
    if (file.size or 0) > settings.MAX_ZIP_BYTES:
        raise TooLarge("The zip", settings.MAX_ZIP_BYTES)
    with open_bundle(file, Report()):  # Refuses at once what the worker would.
        digest = hashlib.sha256()
        for chunk in file.chunks():
            digest.update(chunk)
    job = Import(
        owner=actor,
        workspace=workspace,
        parent_id=parent_id,
        filename=file.name or "",
        digest=digest.hexdigest(),
    )
    try:
        uploads().save(job.stored_name, file)
    except OSError as error:
        raise OutOfSpace(f"The zip could not be stored: {error.strerror}") from error
    with transaction.atomic():
        tree.lock_tree(workspace.pk)
        if earlier := _earlier(job):
            uploads().delete(job.stored_name)
            return earlier, True
        job.save(force_insert=True)
        nudge(job.pk)
    return job, False


def _earlier(job: Import) -> Import | None:
    same = own_imports(job.owner).filter(workspace=job.workspace, parent_id=job.parent_id, digest=job.digest)
    in_place = tree.siblings(job.workspace_id, job.parent_id).filter(trashed_at=None)
    for other in same:
        if other.status in (Status.QUEUED, Status.RUNNING) or (
            other.page_ids and in_place.filter(pk__in=other.page_ids).count() == len(other.page_ids)
        ):
            return other
    return None


@transaction.atomic
def cancel_import(*, actor: User, import_id: str) -> Import:
    job = access_import(actor, import_id)
    if not Import.objects.filter(pk=job.pk, status__in=ACTIVE).update(status=Status.CANCELLING):
        raise Conflict("The import has already ended")
    nudge(job.pk)
    return access_import(actor, import_id)


def nudge(import_id: str) -> None:
    nudge_worker("apps.imports.tasks.run_import", import_id)


def sweep() -> None:
    now, active = timezone.now(), Import.objects.filter(status__in=ACTIVE)
    for import_id in (
        active.filter(lease_until__lt=now).order_by("created_at").values_list("pk", flat=True)[:MOST_SWEPT]
    ):
        nudge(import_id)
    Import.objects.filter(finished_at__lt=now - KEPT).delete()
    storage, wanted = uploads(), {job.stored_name for job in active.only("pk")}
    for name in set(storage.listdir("")[1] if storage.exists("") else ()) - wanted:
        with contextlib.suppress(FileNotFoundError):
            if storage.get_modified_time(name) < now - GRACE:
                storage.delete(name)
