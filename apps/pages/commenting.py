from django.db.models import Q

from apps.accounts.models import User
from apps.comments.kinds import Commentable, threads_about
from apps.pages.access import reached_workspaces, visible_pages
from apps.pages.models import Page
from apps.things.kinds import AccessFacts


class PageComments(Commentable):
    found_under, quotable = "page", True

    def readable_threads(self, user_id: str, workspace_id: str | None = None) -> Q:
        pages = visible_pages(user_id)
        return threads_about(self.name, pages.filter(workspace=workspace_id) if workspace_id else pages)

    def workspaces_of(self, keys: list[str]) -> dict[str, str]:
        homes = Page.objects.filter(pk__in=keys).values_list("pk", "workspace")
        return {pk: workspace_id or "" for pk, workspace_id in homes}

    def workspaces_reached(self, actor: User) -> list[str]:
        return [*reached_workspaces(actor), ""]

    def container(self, facts: AccessFacts) -> str | None:
        """Only a row's page has a keeper."""
        return facts.sources[0] if facts.keeper else None

    def page_id(self, key: str) -> str:
        return key
