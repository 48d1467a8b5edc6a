"""Deleting documents, folders, trees and projects, with the texts that nothing needs any more."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict
from apps.documents.models import Document, Revision
from apps.documents.searching import forget_documents
from apps.documents.services import history
from apps.folders.access import folder_in, subtree
from apps.folders.models import Folder
from apps.projects.access import require_owner
from apps.projects.models import Project, Tree, Version
from apps.projects.services import erase_project, lock_project, writing

BATCH = 500
LONGEST_IMPORT = timedelta(days=1)


def remove_documents(documents: QuerySet[Document]) -> None:
    """Outside a transaction it works in short ones, so that other writers get their turn."""
    elsewhere = Document.objects.filter(uuid=OuterRef("document_uuid"))
    while batch := dict(documents.values_list("pk", "uuid")[:BATCH]):
        with transaction.atomic():
            Document.objects.filter(pk__in=batch).delete()
            Revision.objects.filter(~Exists(elsewhere), document_uuid__in=batch.values()).delete()


def delete_folder_with_contents(*, actor: User, version: Version, uuid: str) -> None:
    with writing(actor, version):
        top = folder_in(version, uuid)
        record("folder.deleted", actor, top, project=str(version.project_id), version=version.number)
        folders = [folder.uuid for folder in subtree(version.tree_id, top.uuid)]
        for start in range(0, len(folders), BATCH):
            some = folders[start : start + BATCH]
            going = Document.objects.filter(tree=version.tree_id, parent__in=some)
            forget_documents(version, going)
            remove_documents(going)
            Folder.objects.filter(tree=version.tree_id, uuid__in=some).delete()


def discard_tree(tree_id: int) -> None:
    """For a tree that no version owns."""
    remove_documents(Document.objects.filter(tree=tree_id))
    Tree.objects.filter(pk=tree_id).delete()


@transaction.atomic
def delete_project(*, actor: User, project: Project) -> None:
    require_owner(actor, project)
    lock_project(project)
    in_use = project.versions.filter(Exists(Document.objects.filter(tree=OuterRef("tree"))))
    if numbers := [str(version.number) for version in in_use]:
        raise Conflict(
            f"project contains documents in version{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
        )
    record("project.deleted", actor, project, project=str(project.pk))
    erase_project(project)


def tidy() -> None:
    """Clear away what a killed import left, and thin old history."""
    abandoned = Tree.objects.filter(version=None, created_at__lt=timezone.now() - LONGEST_IMPORT)
    for tree_id in list(abandoned.values_list("pk", flat=True)):
        discard_tree(tree_id)
    history.thin()
