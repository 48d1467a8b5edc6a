from datetime import datetime
from itertools import starmap
from uuid import UUID

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.documents.models import Document, Revision
from apps.documents.searching import latest_documents
from apps.home.changes import LATEST_COUNT, Change, Changing
from apps.projects.access import joined_projects


def _rows(documents: QuerySet[Document]) -> QuerySet:
    return documents.values_list("uuid", "updated_at", "text__created_at", "text__created_by")


def _change(uuid: UUID, at: datetime, written_at: datetime, by: str | None) -> Change:
    """A text has an author, but a later rename or move has none."""
    return Change(str(uuid), at, by if at <= written_at else None)


@Prepared
def _latest(user_id: str) -> QuerySet:
    return _rows(latest_documents(joined_projects(user_id)).order_by("-updated_at"))[:LATEST_COUNT]


class DocumentChanges(Changing):
    icon = "file-text"

    def last_change(self, key: str) -> Change | None:
        drafts = Document.objects.filter(uuid=key, tree__version__isnull=False)
        return next(starmap(_change, _rows(drafts.order_by("-tree__version__number"))[:1]), None)

    def latest_changes(self, actor: User, workspace_id: str) -> list[Change]:
        return list(starmap(_change, _latest(actor.pk)))


def last_writing(project_id: str) -> Change | None:
    texts = Revision.objects.filter(project=UUID(project_id)).order_by("-pk")
    return next((Change(project_id, *row) for row in texts.values_list("created_at", "created_by")[:1]), None)
