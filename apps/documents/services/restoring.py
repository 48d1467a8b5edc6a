"""Brings documents, folders and drafts back from the trash. Callers hold the project's lock."""

from functools import partial
from uuid import UUID, uuid4

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.core.bulk import batched
from apps.core.errors import Conflict
from apps.documents.access import seen_from
from apps.documents.models import Asset, Document, Revision
from apps.documents.searching import follow_highest, index_documents
from apps.documents.services import history
from apps.documents.services.assets import follow_folder
from apps.folders.access import folder_paths
from apps.folders.models import ROOT, Folder, TreeItem
from apps.folders.trashing import nearest_place
from apps.projects.access import version_of
from apps.projects.commenting import hold
from apps.projects.models import Project, TrashedTree, Version
from apps.trash.kinds import Restored
from apps.trash.names import free_name

#: The rest of a large folder is indexed after it is back, so that others can write in between.
INDEXED_AT_ONCE = 100


def restore_draft(kept: TrashedTree) -> Restored:
    """Under its own number. What an import replaced comes back as a new draft, branched from that one."""
    project, number, lineage = kept.tree.project, kept.number, kept.lineage
    highest = version_of(project, None)
    is_new = kept.replaced or number > project.last_version_number
    if is_new := is_new or project.versions.filter(number=number).exists():
        project.last_version_number += 1
        project.save(update_fields=["last_version_number"])
        number, lineage = project.last_version_number, [*lineage, [number, project.clock]]
    version = Version.objects.create(
        project=project,
        number=number,
        tag=kept.tag,
        tree=kept.tree,
        lineage=lineage,
        created_at=project.updated_at if is_new else kept.tree.created_at,
    )
    kept.delete()
    if number > highest.number:
        follow_highest(project, highest.tree_id)
    note = f"It is restored as Draft {number}" if is_new else ""
    return Restored(str(version), _url(version, ""), note)


def restore_part(kept: TrashedTree, model: type[TreeItem]) -> Restored:
    """To its folder in its draft, or to the nearest place that is left."""
    project, aside = kept.tree.project, kept.tree_id
    version = project.versions.filter(number=kept.number).first() or version_of(project, None)
    _renew_folders(kept, version)
    _renew_documents(kept, version)
    levels = max(path.count("/") for path in folder_paths(aside).values())
    line, is_in_place = nearest_place(kept, version.tree_id, levels)
    top = _top_of(aside, model)
    top.parent, old_name = line[-1].uuid if line else ROOT, top.name
    siblings = model._default_manager.filter(tree=version.tree_id, parent=top.parent)
    top.name = free_name(top.name, lambda name: siblings.filter(name=name).exists())
    top.save(update_fields=["parent", "name"])

    path = "/".join([*(folder.name for folder in line), top.name])
    if model is Folder:
        follow_folder(aside, "/".join([*(name for _, name in kept.above), old_name]), path)
    _return_assets(aside, version, path)
    documents = Document.objects.filter(tree=aside)
    ids = list(documents.values_list("pk", flat=True))
    documents.update(tree=version.tree_id, clock=project.clock)
    _index(version, ids[:INDEXED_AT_ONCE])
    for some in batched(ids[INDEXED_AT_ONCE:], INDEXED_AT_ONCE):
        transaction.on_commit(partial(_index, version, some), robust=True)
    Folder.objects.filter(tree=aside).update(tree=version.tree_id)
    Version.objects.filter(pk=version.pk).update(updated_at=project.updated_at)
    kept.tree.delete()

    changes = [f"as “{top.name}”"] if top.name != old_name else []
    if not is_in_place:
        changes.append(f"in “{line[-1].name}”" if line else "at the top level")
    if version.number != kept.number:
        changes.append(f"in Draft {version.number}, because Draft {kept.number} has been deleted")
    elif not is_in_place:
        changes[-1] += ", which is the nearest place to where it was"
    note = f"“{old_name}” is restored {' '.join(changes)}" if changes else ""
    return Restored(top.name, _url(version, f"/{kept.type}/{top.uuid}"), note)


@transaction.atomic
def _index(version: Version, ids: list[int]) -> None:
    """Of those that are still in the version, as they are now."""
    hold(Project.objects.filter(pk=version.project_id))
    documents = Document.objects.filter(pk__in=ids, tree__version=version.pk)
    index_documents(version, documents.select_related("text").defer("text__original"))


def _top_of(aside: int, model: type[TreeItem]) -> TreeItem:
    match [row for each in (Folder, Document) for row in each.objects.filter(tree=aside, parent=ROOT)[:2]]:
        case [top] if isinstance(top, model):
            return top
    raise Conflict("It cannot be restored, because the backup that it came from had been changed")


def _url(version: Version, inside: str) -> str:
    return f"{version.project.get_absolute_url()}{inside}?version={version.number}"


def _clashing(rows: QuerySet, kept: TrashedTree, version: Version) -> QuerySet:
    """Those that need a new id. In another draft, one that has a copy anywhere would pass for that copy."""
    copies = rows.filter(uuid=OuterRef("uuid")).exclude(tree=kept.tree_id)
    if version.number == kept.number:
        copies = copies.filter(tree=version.tree_id)
    return rows.filter(Exists(copies), tree=kept.tree_id)


def _renew_folders(kept: TrashedTree, version: Version) -> None:
    for old in list(_clashing(Folder.objects.all(), kept, version).values_list("uuid", flat=True)):
        new = uuid4()
        Folder.objects.filter(tree=kept.tree_id, uuid=old).update(uuid=new)
        for model in (Folder, Document):
            model.objects.filter(tree=kept.tree_id, parent=old).update(parent=new)


def _renew_documents(kept: TrashedTree, version: Version) -> None:
    """A history is what a draft can see, so in another draft it counts as written there."""
    documents = Document.objects.filter(tree=kept.tree_id)
    seen = Revision.objects.filter(seen_from(kept.number, kept.lineage) | Q(pk__in=documents.values("text")))
    for document in list(_clashing(Document.objects.all(), kept, version).select_related("text")):
        _part_from_copies(document, seen, version, uuid4())
    if version.number != kept.number:
        seen.filter(document_uuid__in=documents.values("uuid")).update(version_number=version.number)


def _part_from_copies(document: Document, seen: QuerySet[Revision], version: Version, uuid: UUID) -> None:
    own = seen.filter(document_uuid=document.uuid).order_by("pk").values_list("pk", flat=True)
    history.copy([(uuid, version.number, pk) for pk in own])
    copies = Revision.objects.filter(
        document_uuid=uuid, clock=document.text.clock, digest=document.text.digest
    )
    Document.objects.filter(pk=document.pk).update(uuid=uuid, text=copies.only("pk").latest("pk"))


def _return_assets(aside: int, version: Version, path: str) -> None:
    """Those that the draft has lost meanwhile, and those whose folder has come back under another path."""
    there = Asset.objects.filter(tree=version.tree_id)
    wanted = Q(path__startswith=f"{path}/") | ~Q(attachment__in=there.values("attachment"))
    Asset.objects.filter(wanted, tree=aside).exclude(path__in=there.values("path")).update(
        tree=version.tree_id
    )
