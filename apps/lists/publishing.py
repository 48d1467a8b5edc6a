"""What a list's public link shows: the rows of its present view, as text."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.links.kinds import Linkable, Visit
from apps.links.models import Link
from apps.links.screens import page_of
from apps.lists.columns import Column, as_text
from apps.lists.literals import Habits
from apps.lists.models import List
from apps.lists.querying import fetched, select_rows
from apps.lists.view_settings import fitted_view


class ListLinks(Linkable):
    def link_titles(self, keys: list[str]) -> dict[str, str]:
        return dict(List.objects.filter(pk__in=keys).values_list("pk", "title"))

    def link_summary(self, key: str) -> str:
        return (
            "Visitors see the description, and every column of the rows that pass the list’s filters. "
            "When anyone changes the filters, the link follows."
        )

    def published(self, link: Link) -> List | None:
        return List.objects.filter(pk=link.key, trashed_at=None, staged=False).first()

    def link_limits(self, visit: Visit) -> object:
        return _filters(visit.subject), set(visit.subject.columns())

    def visitor_screen(self, request: HttpRequest, visit: Visit) -> HttpResponse:
        table = visit.subject
        columns = table.columns()
        view = fitted_view(table.view, columns)
        page = page_of(request, select_rows(table, _filters(table), view["sort"], view["order"], Habits()))
        rows = [
            [(column.type, _text(column, row.data.get(key))) for key, column in columns.items()]
            for row in fetched(page.object_list)  # type: ignore[arg-type]
        ]
        context = {
            "title": table.title,
            "description": table.description,
            "columns": columns.values(),
            "rows": rows,
            "pager": page,
        }
        return render(request, "lists/share.html", context)


def _filters(table: List) -> list[tuple[str, str]]:
    filters = fitted_view(table.view, table.columns())["filters"]
    return [(f"{each['key']}.{each['operator']}", each["value"]) for each in filters]


def _text(column: Column, value: Any) -> str:
    if column.type == "boolean":
        return "Yes" if value else "No"
    if column.type == "datetime" and value:
        return f"{value[:10]} {value[11:16]} UTC"
    return ", ".join(value) if isinstance(value, list) else as_text(value)


class ViewLinks(ListLinks):
    def link_address(self, key: str) -> str:
        """A list's first view has the list's id, and the list's link."""
        return f"/list/{key}" if List.objects.filter(pk=key).exists() else self.address(key)
