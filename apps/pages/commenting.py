from django.db.models import Q

from apps.comments.kinds import Commentable, threads_about
from apps.pages.access import visible_pages


class PageComments(Commentable):
    found_under, quotable = "page", True

    def readable_threads(self, user_id: str, workspace_id: str | None = None) -> Q:
        pages = visible_pages(user_id)
        return threads_about(self.name, pages.filter(workspace=workspace_id) if workspace_id else pages)

    def page_id(self, key: str) -> str:
        return key
