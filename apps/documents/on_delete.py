from django.db.models import QuerySet

from apps.accounts.deletion import Contents, contents
from apps.documents.models import Asset, Document
from apps.projects.models import Project


def _documents(project: Project) -> QuerySet:
    """Each once, however many drafts have it, with those in the trash."""
    return Document.objects.filter(tree__project=project).values("uuid").distinct()


def _attachments(project: Project) -> QuerySet:
    return Asset.objects.filter(tree__project=project).values("attachment").distinct()


contents += [Contents(Project, "document", _documents), Contents(Project, "attachment", _attachments)]
