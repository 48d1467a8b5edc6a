"""Imports zips into a version. Reading happens outside any lock, and writing in short batches."""

import contextlib
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import UUID

from django.core.files import File
from django.db import transaction
from django.db.models import F, QuerySet

from apps.attachments.models import Attachment
from apps.core.errors import Invalid
from apps.core.reading.zips import Archive, check_limits
from apps.documents.attaching import hold_added
from apps.documents.models import Asset, Document, Revision
from apps.documents.searching import index_documents, scope_of, searched_scope
from apps.documents.services import history, texts
from apps.documents.services.editing import Write
from apps.documents.services.removing import discard_tree
from apps.documents.services.versions import successors, trash_replaced
from apps.documents.transfer.manifest import Manifest, read_manifests
from apps.documents.transfer.report import Report
from apps.documents.transfer.unpacking import FolderPath, Item, NewAsset, NewDocument, Unpacker
from apps.folders.models import ROOT, Folder
from apps.folders.services import new_item_fields
from apps.projects.access import live_projects, require_editor
from apps.projects.models import Project, TrashedTree, Tree, Version
from apps.projects.services import writing
from apps.search import index

BATCH_ITEMS = 400
BATCH_CHARACTERS = 8_000_000


def merge_import(write: Write, uploads: list[File]) -> Report:
    report = Report()
    archives = _open_all(write, uploads, report)
    _import(write, archives, report, partial(writing, write.actor, write.version))
    report.success = bool(archives)
    return report


def replace_import(write: Write, uploads: list[File]) -> Report:
    """Builds a new tree unseen, and swaps it in only if nothing at all failed."""
    report, version = Report(), write.version
    archives = _open_all(write, uploads, report)
    _refuse_unless_whole(report, needs_documents=False)
    spare = Tree.objects.create(project=version.project).pk
    unused_scope = scope_of(version.project_id, spare)
    staged = Version(project=version.project, number=version.number, tree_id=spare)
    try:
        _import(
            Write(write.actor, staged, write.writer), archives, report, partial(_staging, version.project)
        )
        _refuse_unless_whole(report, needs_documents=True)
        with writing(write.actor, version):
            Version.objects.filter(pk=version.pk).update(tree=spare)
            report.replaced = trash_replaced(write.actor, version)
            if old_scope := searched_scope(version):
                Project.objects.filter(pk=version.project_id).update(search_space=spare)
        spare, unused_scope = version.tree_id, old_scope or unused_scope
        history.hand_on(version, successors(spare, staged.tree_id))
    finally:
        if not Version.objects.filter(tree=spare).exists():
            if not TrashedTree.objects.filter(tree=spare).exists():
                discard_tree(spare)
            index.drop(unused_scope)
    report.success = True
    return report


@contextlib.contextmanager
def _staging(project: Project) -> Iterator[None]:
    """Like `writing`, but the project does not yet count as changed."""
    with transaction.atomic():
        if not live_projects().filter(pk=project.pk).update(clock=F("clock") + 1):
            raise Invalid("the project was deleted during the import")
        project.refresh_from_db(fields=["clock"])
        yield


def _refuse_unless_whole(report: Report, *, needs_documents: bool) -> None:
    if report.errors:
        first = report.errors[0]
        more = f" (and {len(report.errors) - 1} more)" if len(report.errors) > 1 else ""
        raise Invalid(
            f"nothing was replaced, because of {first['file']}: {first['error']}{more}", errors=report.errors
        )
    if needs_documents and not report.documents:
        raise Invalid("nothing was replaced, because the upload holds no Markdown document")


def _open_all(write: Write, uploads: list[File], report: Report) -> dict[Archive, Manifest]:
    require_editor(write.actor, write.version.project)
    if not uploads:
        raise Invalid("no files provided: send one or more zips in the form field 'files'")
    archives = {}
    for upload in uploads:
        try:
            archive = Archive(upload)
            archives[archive] = read_manifests(archive)
            if archive.guessed_encoding:
                report.warn(
                    str(upload.name),
                    f"its file names are not UTF-8, and were read as {archive.guessed_encoding}",
                )
        except Invalid as error:
            report.fail(str(upload.name), error.message)
    check_limits(list(archives))
    return archives


def _import(
    write: Write,
    archives: dict[Archive, Manifest],
    report: Report,
    turn: Callable[[], contextlib.AbstractContextManager],
) -> None:
    unpacker = Unpacker(write.actor, report)
    for archive, manifest in archives.items():
        for items in _batches(unpacker.items(archive, manifest)):
            with turn():
                report.documents += _Batch(write).save(items)


def _batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    batch: list[Item] = []
    characters = 0
    for item in items:
        batch.append(item)
        characters += len(item.text.content) if isinstance(item, NewDocument) else 0
        if len(batch) >= BATCH_ITEMS or characters >= BATCH_CHARACTERS:
            yield batch
            batch, characters = [], 0
    if batch:
        yield batch


@dataclass
class _Batch:
    """Looks everything up afresh, because others may write between two batches."""

    write: Write

    def save(self, items: list[Item]) -> list[dict[str, str]]:
        documents = [item for item in items if isinstance(item, NewDocument)]
        folders = self._folders(
            {item for item in items if isinstance(item, tuple)} | {new.folder for new in documents}
        )
        self._assets({item.path: item.attachment for item in items if isinstance(item, NewAsset)})
        return self._documents(documents, folders)

    def _folders(self, wanted: set[FolderPath]) -> dict[FolderPath, UUID]:
        actor, version = self.write.actor, self.write.version
        found: dict[FolderPath, UUID] = {(): ROOT}
        for depth in range(1, max(map(len, wanted), default=0) + 1):
            level = {
                path[:depth]: (found[path[: depth - 1]], path[depth - 1])
                for path in wanted
                if len(path) >= depth
            }
            existing = {(row.parent, row.name): row for row in self._at(Folder, level.values())}
            missing = {
                place: Folder(**new_item_fields(actor, version, *place))
                for place in level.values()
                if place not in existing
            }
            Folder.objects.bulk_create(missing.values())
            found |= {path: (existing.get(place) or missing[place]).uuid for path, place in level.items()}
        return found

    def _at(self, model: Any, places: Collection[tuple[UUID, str]]) -> QuerySet:
        """Those rows, and perhaps others with the same names and parents in other pairings."""
        parents, names = {parent for parent, _ in places}, {name for _, name in places}
        return model.objects.filter(tree=self.write.version.tree_id, parent__in=parents, name__in=names)

    def _assets(self, attachments: dict[str, Attachment]) -> None:
        tree_id = self.write.version.tree_id
        Asset.objects.filter(tree=tree_id, path__in=attachments).delete()
        Attachment.objects.bulk_create(attachments.values())
        Asset.objects.bulk_create(
            Asset(tree_id=tree_id, path=path, attachment=file) for path, file in attachments.items()
        )

    def _documents(
        self, incoming: list[NewDocument], folders: dict[FolderPath, UUID]
    ) -> list[dict[str, str]]:
        actor, version = self.write.actor, self.write.version
        places = [(folders[new.folder], new.name) for new in incoming]
        existing = {
            (row.parent, row.name): row
            for row in self._at(Document, places).annotate(digest=F("text__digest"))
        }
        changed, listed = [], []
        for place, new in zip(places, incoming, strict=True):
            document = existing.get(place) or Document(**new_item_fields(actor, version, *place))
            texts.place(new.text, document, version, actor, self.write.writer)
            if new.text.digest != getattr(document, "digest", None):
                changed.append((document, new))
            action = "updated" if place in existing else "created"
            listed.append(
                {
                    "id": str(document.uuid),
                    "path": "/".join([*new.folder, new.name]),
                    "name": new.name,
                    "action": action,
                }
            )
        Revision.objects.bulk_create(new.text for _, new in changed)
        if overwritten := [document.uuid for document, _ in changed if document.pk]:
            history.after_overwrite(version, overwritten)
        for document, new in changed:
            document.show(new.text)
            document.pk, document.extension = None, new.extension
        Document.objects.bulk_create(
            [document for document, _ in changed],
            update_conflicts=True,
            unique_fields=["uuid", "tree"],
            update_fields=["text", "format", "word_count", "clock", "updated_at", "extension"],
        )
        hold_added(actor, version, [new.text for _, new in changed])
        index_documents(version, [document for document, _ in changed])
        return listed
