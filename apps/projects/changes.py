from collections.abc import Callable

from apps.home.changes import Change, Changing
from apps.projects.models import Project

#: Higher layers register here. Each gives the last change to its things in the project with this id.
changes_inside: list[Callable[[str], Change | None]] = []


class ProjectChanges(Changing):
    icon = "book-open"

    def last_change(self, key: str) -> Change | None:
        made = Project.objects.filter(pk=key).values_list("created_at", "owner")
        inside = [change for last in changes_inside if (change := last(key))]
        return max(inside or [Change(key, *row) for row in made], key=lambda each: each.at, default=None)
