from django.db.models import Q

from apps.comments.kinds import Commentable, threads_about
from apps.documents.models import Document
from apps.documents.searching import latest_documents
from apps.projects.access import joined_projects
from apps.projects.commenting import hold
from apps.projects.models import Project
from apps.things.kinds import AccessFacts


class DocumentComments(Commentable):
    found_under, quotable = "document", True

    def readable_threads(self, user_id: str, workspace_id: str | None = None) -> Q:
        return threads_about(self.name, latest_documents(joined_projects(user_id)), "uuid")

    def lock_for_comment(self, key: str) -> None:
        hold(Project.objects.filter(pk__in=Document.objects.filter(uuid=key).values("tree__project")))

    def maker(self, key: str, facts: AccessFacts) -> str | None:
        return Document.objects.filter(uuid=key).values_list("created_by", flat=True).first()
