from uuid import UUID

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.documents.models import Document, Revision
from apps.documents.searching import latest_documents
from apps.home.changes import LATEST_COUNT, Change, Changing
from apps.projects.access import joined_projects


def _changes(documents: QuerySet[Document], count: int) -> list[Change]:
    """A text has an author, but a later rename or move has none."""
    rows = documents.values_list("uuid", "updated_at", "text__created_at", "text__created_by")[:count]
    return [Change(str(uuid), at, by if at <= written_at else None) for uuid, at, written_at, by in rows]


class DocumentChanges(Changing):
    icon = "file-text"

    def last_change(self, key: str) -> Change | None:
        drafts = Document.objects.filter(uuid=key, tree__version__isnull=False)
        return next(iter(_changes(drafts.order_by("-tree__version__number"), 1)), None)

    def latest_changes(self, actor: User, workspace_id: str) -> list[Change]:
        return _changes(latest_documents(joined_projects(actor)).order_by("-updated_at"), LATEST_COUNT)


def last_writing(project_id: str) -> Change | None:
    texts = Revision.objects.filter(project=UUID(project_id)).order_by("-pk")
    return next((Change(project_id, *row) for row in texts.values_list("created_at", "created_by")[:1]), None)
