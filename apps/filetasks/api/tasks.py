from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import Flag, Text
from apps.core.api.schema import many
from apps.core.errors import Invalid
from apps.filetasks.access import access_task, tasks_of
from apps.filetasks.api.base import WINDOW, FileRoutes, PathText
from apps.filetasks.models import FileTask, Operation
from apps.filetasks.services import requests
from apps.trash import undo

MOST_PATHS = 100_000


def _seconds(**options: Any) -> serializers.DateTimeField:
    return serializers.DateTimeField(format="%Y-%m-%dT%H:%M:%SZ", **options)


def _paths(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=PathText(), max_length=MOST_PATHS, **options)


class TaskSummarySerializer(serializers.Serializer):
    id = serializers.UUIDField()
    operation = Text(help_text="copy, move, duplicate or delete")
    status = Text(help_text="queued, running, cancelling, cancelled, completed or failed")
    source = Text()  # type: ignore[assignment]
    destination = Text(allow_blank=True)
    created_at = _seconds()
    finished_at = _seconds(allow_null=True)


class TaskSerializer(TaskSummarySerializer):
    done_bytes = serializers.IntegerField(allow_null=True)
    total_bytes = serializers.IntegerField(allow_null=True)
    done_items = serializers.IntegerField(allow_null=True)
    total_items = serializers.IntegerField(allow_null=True)
    current_item = Text(allow_null=True)
    failed_item = Text(allow_null=True)
    error_code = Text(allow_null=True)
    error_message = Text(source="error", allow_null=True)
    started_at = _seconds(allow_null=True)


class AcceptedSerializer(serializers.Serializer):
    task_id = serializers.UUIDField()
    status = Text()


class TransferSerializer(serializers.Serializer):
    source = PathText(required=False, allow_null=True)  # type: ignore[assignment]
    destination = PathText(required=False, allow_null=True, help_text="The whole new path")
    sources = _paths(required=False, allow_null=True)
    destination_base = PathText(required=False, allow_null=True, help_text="The directory that they go into")


class OriginalsSerializer(serializers.Serializer):
    paths = _paths(allow_empty=False)


class DeletionSerializer(serializers.Serializer):
    path = PathText(required=False, allow_null=True)
    recursive = Flag(required=False, allow_null=True)
    paths = _paths(required=False, allow_null=True)
    recursive_paths = _paths(
        required=False, allow_null=True, help_text="Those that may have something in them"
    )
    trash = Flag(
        required=False, allow_null=True, help_text="Move them to the trash. Default: delete for good"
    )


class OperationViewSet(FileRoutes):
    """Each starts a task. Nothing is ever overwritten."""

    bodies = {
        "copy": TransferSerializer,
        "move": TransferSerializer,
        "duplicate": OriginalsSerializer,
        "remove": DeletionSerializer,
    }
    replies = {action: {202: AcceptedSerializer} for action in bodies}

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self.body().items() if value}

    def accepted(self, task: FileTask) -> Response:
        return Response({"task_id": str(task.pk), "status": task.status}, status=202)

    def transfer(self, operation: str) -> Response:
        actor, body = actor_of(self.request), self.given()
        if body.keys() == {"source", "destination"}:
            return self.accepted(requests.transfer_one(actor=actor, operation=operation, **body))
        if body.keys() == {"sources", "destination_base"}:
            return self.accepted(requests.transfer_many(actor=actor, operation=operation, **body))
        raise Invalid("Send source and destination, or sources and destination_base")

    def copy(self, request: Request) -> Response:
        return self.transfer(Operation.COPY)

    def move(self, request: Request) -> Response:
        return self.transfer(Operation.MOVE)

    def duplicate(self, request: Request) -> Response:
        naming.refuse(request, "destination", "destination_base", because="To choose the place, use copy.")
        return self.accepted(requests.duplicate(actor=actor_of(request), **self.body()))

    def remove(self, request: Request) -> Response:
        body = self.given()
        trash = body.pop("trash", False)
        if "path" in body and body.keys() <= {"path", "recursive"}:
            paths, recursive = [body["path"]], [body["path"]] * ("recursive" in body)
        elif "paths" in body and body.keys() <= {"paths", "recursive_paths"}:
            paths, recursive = body["paths"], body.get("recursive_paths", [])
        else:
            raise Invalid("Send path and perhaps recursive, or paths and perhaps recursive_paths")
        task = requests.delete(actor=actor_of(request), paths=paths, recursive_paths=recursive, trash=trash)
        response = self.accepted(task)
        if trash:
            response[undo.HEADER] = str(task.pk)
        return response


class TaskViewSet(FileRoutes):
    """Your copies, moves and deletes of the last 30 days."""

    replies = {
        "list": many("items", TaskSummarySerializer),
        "retrieve": TaskSerializer,
        "cancel": TaskSerializer,
    }

    @extend_schema(parameters=WINDOW)
    def list(self, request: Request) -> Response:
        return Response(
            {"items": TaskSummarySerializer(tasks_of(actor_of(request))[self.window()], many=True).data}
        )

    def retrieve(self, request: Request, task_id: str) -> Response:
        return Response(TaskSerializer(access_task(actor_of(request), task_id)).data)

    def cancel(self, request: Request, task_id: str) -> Response:
        """What is finished stays. No part of a file does."""
        return Response(TaskSerializer(requests.cancel(actor=actor_of(request), task_id=task_id)).data)
