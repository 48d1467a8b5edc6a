from dataclasses import replace

from django.db.models import Q

from apps.comments.kinds import Commentable, threads_about
from apps.lists.access import lists_of
from apps.lists.models import Row
from apps.things.kinds import Thing


class ListComments(Commentable):
    found_under = "list"

    def readable_threads(self, user_id: str, workspace_id: str | None = None) -> Q:
        return threads_about(self.name, lists_of(user_id))

    def threads_inside(self, key: str) -> Q:
        return threads_about("row", Row.objects.filter(list=key))


class RowComments(Commentable):
    found_under = "list"

    def readable_threads(self, user_id: str, workspace_id: str | None = None) -> Q:
        return threads_about(self.name, Row.objects.filter(list__in=lists_of(user_id)))

    def as_hit(self, thing: Thing) -> Thing:
        """Like a match in its cells."""
        return replace(thing, id=thing.extra["list_id"], extra={"row_id": thing.id})
