from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.lists.api.base import ListRoutes
from apps.lists.api.serializers import MessageSerializer, shaped, told
from apps.lists.api.view_serializers import ViewChangeSerializer, ViewSerializer, ViewSettingsSerializer
from apps.lists.services import views
from apps.lists.view_settings import view_of, views_of
from apps.trash import undo

ViewMessage = told("View", data=ViewSerializer())


class ViewViewSet(ListRoutes):
    bodies = {"create": ViewSettingsSerializer, "update": ViewChangeSerializer}
    replies = {
        "list": shaped("Views", views=ViewSerializer(many=True)),
        "create": {201: ViewMessage},
        "retrieve": shaped("ViewReply", data=ViewSerializer()),
        "update": ViewMessage,
        "destroy": MessageSerializer,
    }

    def list(self, request: Request, id: str) -> Response:
        """In order. The first has the list's id, and is the list's `view`."""
        return Response({"views": views_of(self.table())})

    def create(self, request: Request, id: str) -> Response:
        view = views.create_view(actor=actor_of(request), list_id=id, settings=self.body())
        return Response({"message": "View created successfully", "data": view}, status=201)

    def retrieve(self, request: Request, id: str, view_id: str) -> Response:
        return Response({"data": view_of(self.table(), view_id)})

    def update(self, request: Request, id: str, view_id: str) -> Response:
        """Changes the settings that are sent."""
        body = self.body()
        position = body.pop("position", None)
        view = views.update_view(
            actor=actor_of(request), list_id=id, view_id=view_id, changes=body, position=position
        )
        return Response({"message": "View updated successfully", "data": view})

    def destroy(self, request: Request, id: str, view_id: str) -> Response:
        """Moves it to the trash."""
        item = views.trash_view(actor=actor_of(request), list_id=id, view_id=view_id)
        return undo.offer(Response({"message": "View deleted successfully"}), item)
