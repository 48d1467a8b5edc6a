from django.db.models import Q, QuerySet

from apps.comments.kinds import Commentable, threads_about
from apps.projects.access import joined_projects
from apps.projects.models import Project


def hold(projects: QuerySet[Project]) -> None:
    """Unlike `lock_project`, this does not count as a change."""
    list(projects.select_for_update(no_key=True).values_list("pk"))


class ProjectComments(Commentable):
    found_under = "document"

    def readable_threads(self, user_id: str, workspace_id: str | None = None) -> Q:
        return threads_about(self.name, joined_projects(user_id))

    def lock_for_comment(self, key: str) -> None:
        hold(Project.objects.filter(pk=key))

    def hit_type(self) -> str:
        return self.name
