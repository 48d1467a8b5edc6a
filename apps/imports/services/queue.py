"""Starting and cancelling an import, and the zips that wait for the worker."""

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
from apps.core.trees import check_depth
from apps.imports.access import access_import, own_imports
from apps.imports.models import Import
from apps.imports.reading.bundle import open_bundle
from apps.imports.report import Report
from apps.jobs import services as jobs
from apps.jobs.models import ACTIVE, Status
from apps.pages.services import tree
from apps.workspaces.access import require_editor
from apps.workspaces.models import Workspace

#: A newer zip without a row may be one whose row is about to be written.
GRACE = timedelta(hours=1)


def uploads() -> DurableStorage:
    return DurableStorage(location=settings.DATA_DIR / "imports")


def start_import(
    *, actor: User, workspace: Workspace, parent_id: str | None, file: UploadedFile
) -> tuple[Import, bool]:
    """The job, and whether it is an earlier one: the same zip is not imported twice to one place."""
    require_editor(actor, workspace.pk)
    check_depth(tree.below(tree.destination(actor, workspace.pk, parent_id))[1], "Pages")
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
        jobs.enqueue(job)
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


def cancel_import(*, actor: User, import_id: str) -> Import:
    job = access_import(actor, import_id)
    if not jobs.cancel(job):
        raise Conflict("The import has already ended")
    return job


def clear_unneeded_zips() -> None:
    now, active = timezone.now(), Import.objects.filter(status__in=ACTIVE)
    storage, wanted = uploads(), {job.stored_name for job in active.only("pk")}
    for name in set(storage.listdir("")[1] if storage.exists("") else ()) - wanted:
        with contextlib.suppress(FileNotFoundError):
            if storage.get_modified_time(name) < now - GRACE:
                storage.delete(name)
