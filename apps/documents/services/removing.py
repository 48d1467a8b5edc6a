"""Trashing documents, folders and projects, and deleting trees with the texts that nothing needs any more."""

from collections.abc import Iterable
from datetime import timedelta
from functools import partial
from uuid import UUID

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.attachments.references import referenced_ids
from apps.audit.log import record
from apps.core.bulk import batched, in_batches
from apps.core.errors import Conflict
from apps.core.templatetags.ui import counted
from apps.documents.markdown.links import name_key
from apps.documents.markdown.skimming import skim
from apps.documents.models import Asset, Document, Revision
from apps.documents.searching import forget_documents, relative_links
from apps.documents.services import history
from apps.folders.access import folder_in, subtree
from apps.folders.models import Folder
from apps.folders.trashing import set_aside
from apps.projects.access import require_editor, require_owner
from apps.projects.models import Project, TrashedTree, Tree, Version
from apps.projects.services import lock_live_project, writing
from apps.projects.trashing import trash_project
from apps.things.orphans import forget
from apps.trash.models import Item

BATCH = 500
LONGEST_IMPORT = timedelta(days=1)


def assets_shown(version: Version, documents: Iterable[Document]) -> list[int]:
    """The ids of the assets that these may link to. It reads their texts, so call it before `writing`."""
    assets = list(Asset.objects.filter(tree=version.tree_id).values_list("pk", "path"))
    names: set[str] = set()
    for text in (document.text for document in documents) if assets else ():
        linked = [*relative_links(skim(text.content)), *referenced_ids(text.frontmatter, text.content)]
        names.update(map(name_key, linked))
    return [pk for pk, path in assets if name_key(path) in names]


def keep_assets(asset_ids: list[int], tree_id: int) -> None:
    """Copies, because other documents may show them too, and the draft may go before the trash does."""
    for some in batched(asset_ids):
        rows = Asset.objects.filter(pk__in=some).values_list("path", "attachment")
        copies = (Asset(tree_id=tree_id, path=path, attachment_id=file) for path, file in rows)
        Asset.objects.bulk_create(copies, ignore_conflicts=True)


def describe(documents: int) -> str:
    return counted(documents, "document") if documents else ""


def _documents_below(version: Version, top: Folder) -> dict[tuple[UUID, ...], QuerySet[Document]]:
    """By batches of the folders that they are in."""
    batches = map(tuple, batched(folder.uuid for folder in subtree(version.tree_id, top.uuid)))
    return {some: Document.objects.filter(tree=version.tree_id, parent__in=some) for some in batches}


def delete_folder_with_contents(*, actor: User, version: Version, uuid: str) -> Item:
    require_editor(actor, version.project)
    below = _documents_below(version, folder_in(version, uuid)).values()
    assets = assets_shown(
        version, (each for some in below for each in in_batches(some.select_related("text")))
    )
    with writing(actor, version):
        top = folder_in(version, uuid)
        record("folder.deleted", actor, top, project=str(version.project_id), version=version.number)
        going = _documents_below(version, top)
        item, aside = set_aside(actor, version, top, describe(sum(some.count() for some in going.values())))
        for folders, documents in going.items():
            forget_documents(version, documents)
            documents.update(tree=aside)
            Folder.objects.filter(tree=version.tree_id, uuid__in=folders).update(tree=aside)
        keep_assets(assets, aside)
    return item


@transaction.atomic
def delete_project(*, actor: User, project: Project, with_documents: bool = False) -> Item:
    require_owner(actor, project)
    lock_live_project(project)
    in_use = project.versions.filter(Exists(Document.objects.filter(tree=OuterRef("tree"))))
    if not with_documents and (numbers := [str(version.number) for version in in_use]):
        raise Conflict(
            f"project contains documents in version{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
        )
    record("project.deleted", actor, project, project=str(project.pk))
    return trash_project(actor, project)


def purge_tree(kept: TrashedTree) -> None:
    """A large one is cleared away once the lock is let go. If that is cut short, `tidy` finishes it."""
    uuids = list(Document.objects.filter(tree=kept.tree_id).values_list("uuid", flat=True)[: BATCH + 1])
    TrashedTree.objects.filter(pk=kept.pk).delete()
    if len(uuids) > BATCH:
        transaction.on_commit(partial(_clear_away, kept, Q()))
    else:
        _clear_away(kept, Q() if kept.type == "draft" else Q(document_uuid__in=uuids))


def _clear_away(kept: TrashedTree, among: Q) -> None:
    discard_tree(kept.tree_id)
    history.drop_unseen(kept.tree.project_id, kept.number, among)


def discard_tree(tree_id: int) -> None:
    """For one that nothing owns. Outside a transaction it works in short ones, so that others can write."""
    documents = Document.objects.filter(tree=tree_id)
    while batch := dict(documents.values_list("pk", "uuid")[:BATCH]):
        with transaction.atomic():
            Document.objects.filter(pk__in=batch).delete()
            elsewhere = Document.objects.filter(uuid__in=batch.values()).values_list("uuid", flat=True)
            last_copies = set(batch.values()) - set(elsewhere)
            Revision.objects.filter(document_uuid__in=last_copies).delete()
            forget(f"/document/{uuid}" for uuid in last_copies)
    Tree.objects.filter(pk=tree_id).delete()


def tidy() -> None:
    """Clear away what a killed import left, and thin old history."""
    abandoned = Tree.objects.filter(
        version=None, trashed=None, created_at__lt=timezone.now() - LONGEST_IMPORT
    )
    for tree_id in list(abandoned.values_list("pk", flat=True)):
        discard_tree(tree_id)
    history.thin()
