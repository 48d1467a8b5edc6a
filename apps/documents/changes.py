from apps.documents.models import Document, Revision
from apps.home.changes import Change, Changing


class DocumentChanges(Changing):
    def last_change(self, key: str) -> Change | None:
        drafts = Document.objects.filter(uuid=key, tree__version__isnull=False)
        latest = drafts.order_by("-tree__version__number").values_list("text__created_at", "text__created_by")
        return next((Change(key, *row) for row in latest[:1]), None)


def last_writing(project_id: str) -> Change | None:
    texts = Revision.objects.filter(project=project_id).order_by("-pk")
    return next((Change(project_id, *row) for row in texts.values_list("created_at", "created_by")[:1]), None)
