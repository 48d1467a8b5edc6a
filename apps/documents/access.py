from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.errors import NotFound
from apps.documents.models import Asset, Document, Revision
from apps.folders.access import item_in
from apps.history.models import Cause
from apps.projects.access import visible_projects
from apps.projects.models import Version


def document_in(version: Version, uuid: str) -> Document:
    return item_in(version, Document.objects.select_related("text").defer("text__original"), uuid)


def seen_from(number: int, lineage: list[list[int]]) -> Q:
    """The revisions written in a version, and in those before it until the line left them."""
    seen = Q(version_number=number)
    for source, clock in lineage:
        seen |= Q(version_number=source, clock__lte=clock)
    return seen


def history_of(version: Version, document: Document) -> QuerySet[Revision]:
    """Newest first."""
    seen = seen_from(version.number, version.lineage)
    revisions = Revision.objects.filter(seen, document_uuid=document.uuid).exclude(cause=Cause.PENDING)
    return revisions.order_by("-clock").defer("original")


def revision_in(version: Version, document: Document, revision_id: str) -> Revision:
    if revision_id.isascii() and revision_id.isdecimal() and len(revision_id) < 18:
        for revision in history_of(version, document).filter(pk=int(revision_id)):
            return revision
    raise NotFound("revision not found")


def visible_assets(actor: User) -> QuerySet[Asset]:
    return Asset.objects.filter(tree__version__project__in=visible_projects(actor))
