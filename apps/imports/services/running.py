"""Carries out an import. A run that finds an earlier one's pages throws them away and starts again."""

from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction

from apps.core.errors import AppError, Invalid
from apps.core.templatetags.ui import counted
from apps.imports.models import Import
from apps.imports.reading.bundle import open_bundle
from apps.imports.reading.databases import Plan
from apps.imports.reading.drafting import Draft, Drafter
from apps.imports.reading.outline import Outline
from apps.imports.report import Report
from apps.imports.services import queue, staging
from apps.imports.services.lists import Lists
from apps.jobs.kinds import Kind
from apps.jobs.lease import Lease
from apps.jobs.models import Status
from apps.notifications.services import notify
from apps.pages.models import Page

BATCH_PAGES = 100
BATCH_BYTES = 2 * 2**20


class Imports(Kind[Import]):
    model = Import
    progress = ("done", "total")
    kept = timedelta(days=90)
    cancels_queued_at_once = False
    unexpected = "The import failed unexpectedly. The server's log has the cause"

    def work(self, lease: Lease[Import]) -> None:
        _attempt(lease)

    def end(self, lease: Lease[Import], status: Status, error: AppError | None) -> None:
        message = error.message if error else None
        with lease.recording():
            staging.discard_pages(lease.job)
            staging.discard_lists(lease.job)
            _finish(lease, status, message, error=message, list_ids=[])


def _attempt(lease: Lease[Import]) -> None:
    job, report = lease.job, Report()
    job.done = 0
    with lease.working():
        staging.discard_pages(job)
    if not queue.uploads().exists(job.stored_name):
        raise Invalid("The zip is missing from the server. Upload it again")
    stage = staging.Stage(job, report)
    with queue.uploads().open(job.stored_name) as file, open_bundle(file, report) as bundle:
        outline = Outline(bundle, job.filename, lease.check)
        lists = Lists(lease, plan := Plan(outline, lease.check))
        job.total = len(outline.items) + len(plan.homes) + 1
        job.list_ids = [database.id for database in plan.homes]
        lease.record(list_ids=job.list_ids)
        drafter = Drafter(job.owner, outline, _levels(job), lease.check)
        _store(drafter.drafts(), stage.store_pages, lease)
        for database in plan.homes:
            lease.record()
            if lists.store(database, drafter):
                _store(drafter.row_drafts(database), partial(lists.store_pages, database), lease)
            job.done = min(job.done + 1, job.total)
        _store(drafter.other_files(), stage.store_pages, lease)
        lists.relate()
    with lease.working():
        page_ids = stage.publish()
        lists.share()
        results = {"page_ids": page_ids, "counts": dict(report.counts), "notes": report.notes}
        _finish(lease, Status.COMPLETED, _summary(report), done=job.total, **results)


def _levels(job: Import) -> int:
    depth = Page.objects.filter(pk=job.parent_id or "").values_list("depth", flat=True).first()
    return max(settings.MAX_TREE_DEPTH - (0 if depth is None else depth + 1), 1)


def _batches(drafts: Iterable[Draft], lease: Lease[Import]) -> Iterator[list[Draft]]:
    batch: list[Draft] = []
    for draft in drafts:
        batch.append(draft)
        lease.job.done = min(lease.job.done + 1, lease.job.total)
        lease.check()
        if len(batch) >= BATCH_PAGES or sum(each.size for each in batch) >= BATCH_BYTES:
            yield batch
            batch = []
    if batch:
        yield batch


def _store(drafts: Iterable[Draft], store: Callable[[list[Draft]], None], lease: Lease[Import]) -> None:
    for some in _batches(drafts, lease):
        with lease.working():
            store(some)


def _summary(report: Report) -> str:
    nouns = {"pages": "page", "lists": "list", "attachments": "attachment"}
    made = ", ".join(
        counted(report.counts[kind], noun) for kind, noun in nouns.items() if report.counts[kind]
    )
    return (
        f"{made}. {counted(report.counts['failed'], 'file')} failed."
        if report.counts["failed"]
        else f"{made}."
    )


def _finish(lease: Lease[Import], status: Status, message: str | None, **fields: Any) -> None:
    job = lease.job
    with lease.finishing(status, **fields):
        transaction.on_commit(lambda: queue.uploads().delete(job.stored_name), robust=True)
        if status != Status.CANCELLED:
            outcome = "is imported" if status == Status.COMPLETED else "could not be imported"
            notify(
                recipient=job.owner,
                type="import",
                title=f"{job.filename} {outcome}",
                message=message,
                link_url=job.get_absolute_url(),
                link_text="See the report",
                metadata={"importId": job.pk},
            )
