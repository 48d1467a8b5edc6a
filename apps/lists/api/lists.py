import re
from collections.abc import Mapping

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.core.roles import Role
from apps.lists.access import access_folder, access_list, in_folder, lists_of
from apps.lists.api.base import OFFSETS, ListRoutes
from apps.lists.api.serializers import (
    ListChangeSerializer,
    ListSerializer,
    MessageSerializer,
    NewListSerializer,
    OffsetsSerializer,
    list_as_json,
    lists_as_json,
    shaped,
    take_habits,
    told,
)
from apps.lists.models import List
from apps.lists.services import lists
from apps.lists.services.starting import start_list
from apps.trash import undo

ListMessage = told("List", data=ListSerializer())
#: A field that names something, like `id`, `listIds` or `folder_id`.
TARGET = re.compile(r"(^|_)ids?$|Ids?$|^(list|folder|workspace)s?$")
TRASH = OpenApiParameter("trash", bool)


def list_message(actor: User, table: List, verb: str, status: int = 200) -> Response:
    return Response(
        {"message": f"List {verb} successfully", "data": list_as_json(actor, table)}, status=status
    )


class ListViewSet(ListRoutes):
    bodies = {"create": NewListSerializer, "replace": ListChangeSerializer}
    replies = {
        "list": shaped("Lists", lists=ListSerializer(many=True), pagination=OffsetsSerializer()),
        "create": {201: ListMessage},
        "retrieve": shaped("ListReply", data=ListSerializer()),
        **dict.fromkeys(["replace", "restore"], ListMessage),
        **dict.fromkeys(["destroy", "empty_trash"], MessageSerializer),
    }

    @extend_schema(parameters=[*OFFSETS, TRASH, OpenApiParameter("folderId", str, description="Or `null`.")])
    def list(self, request: Request) -> Response:
        """Yours and those shared with you, newest first. In the trash, those that you are an owner of."""
        actor, query = actor_of(request), request.query_params
        folder_id = query.get("folderId") or query.get("folder_id")
        found = lists_of(actor, Role.OWNER, trashed=True) if self.flag("trash") else lists_of(actor)
        if folder_id:
            found = found.filter(
                in_folder(actor, None if folder_id == "null" else access_folder(actor, folder_id))
            )
        some, pagination = self.paged(found.order_by("-created_at", "-id"), found.count())
        return Response({"lists": lists_as_json(actor, [*some]), "pagination": pagination})

    def create(self, request: Request) -> Response:
        actor, body = actor_of(request), self.body()
        habits = take_habits(body)
        return list_message(actor, start_list(actor=actor, habits=habits, **body), "created", 201)

    @extend_schema(parameters=[TRASH])
    def retrieve(self, request: Request, id: str) -> Response:
        table = access_list(actor_of(request), id, trashed=None if self.flag("trash") else False)
        return Response({"data": list_as_json(actor_of(request), table)})

    def replace(self, request: Request, id: str) -> Response:
        """Changes the fields that are sent. A schema that would lose or break something is 409."""
        actor, body = actor_of(request), self.body()
        habits = take_habits(body)
        table, trashed = lists.update_list(actor=actor, list_id=id, habits=habits, **body)
        return undo.offer(list_message(actor, table, "updated"), trashed)

    @extend_schema(parameters=[OpenApiParameter("permanent", bool)])
    def destroy(self, request: Request, id: str) -> Response:
        """Moves it to the trash, unless it is `permanent`."""
        actor, response = actor_of(request), Response({"message": "List deleted successfully"})
        if self.flag("permanent"):
            lists.delete_list(actor=actor, list_id=id)
            return response
        return undo.offer(response, lists.trash_list(actor=actor, list_id=id))

    def restore(self, request: Request, id: str) -> Response:
        actor = actor_of(request)
        return list_message(actor, lists.restore_list(actor=actor, list_id=id), "restored")

    def empty_trash(self, request: Request) -> Response:
        """Deletes for good all the trashed lists that you are an owner of."""
        if not isinstance(body := request.data or {}, Mapping):
            raise Invalid("The request body must be a JSON object")
        for name, value in [*request.query_params.items(), *body.items()]:
            if TARGET.search(name) and value is not None:
                raise Invalid(
                    f"{name[:100]}: This would empty your whole trash of lists. "
                    "To delete one, send DELETE /api/lists/:id?permanent=true"
                )
        lists.empty_trash(actor=actor_of(request))
        return Response({"message": "Trash emptied successfully"})
