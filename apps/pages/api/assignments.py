from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api.fields import CamelCase, Flag, Text
from apps.core.api.schema import many, one
from apps.pages.api.base import OnePageViewSet
from apps.pages.services.assignments import open_tasks, tick_task


class PageTaskSerializer(CamelCase):
    id = Text(source="task.id", help_text="It lasts until the task is reworded")
    text = Text(source="task.text")
    checked = Flag(source="task.checked")
    due = Text(source="task.due", allow_null=True, help_text="The first date in it, as 2026-03-04")
    page_id = Text()
    page_title = Text()
    may_tick = Flag()


class TickSerializer(CamelCase):
    checked = Flag()


class PageTaskViewSet(OnePageViewSet):
    bodies = {"update": TickSerializer}
    replies = {"list": many("tasks", PageTaskSerializer), "update": one("task", PageTaskSerializer)}

    def list(self, request: Request) -> Response:
        """The open tasks that mention you, in all the pages that you can open."""
        return Response({"tasks": PageTaskSerializer(open_tasks(actor_of(request)), many=True).data})

    def update(self, request: Request, id: str, task_id: str) -> Response:
        """Tick a task that mentions someone, or open it again."""
        page, checked = self.page(), self.body()["checked"]
        task = tick_task(
            actor=actor_of(request), page=page, task_id=task_id, checked=checked, writer=writer_of(request)
        )
        return Response({"task": PageTaskSerializer(task).data})
