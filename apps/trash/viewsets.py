from collections.abc import Sequence

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming, pagination
from apps.core.api.fields import SuccessSerializer
from apps.core.api.views import ApiViewSet, success
from apps.core.errors import Invalid, NotFound
from apps.trash import listing, serializers, services
from apps.trash.access import access_item, items_of
from apps.trash.filters import ItemFilter
from apps.trash.kinds import Restored


def _restored(restored: Sequence[Restored]) -> Response:
    reply = {"success": True, "restored": restored[0], "count": len(restored)}
    return Response(serializers.TrashRestoreSerializer(reply).data)


class TrashViewSet(ApiViewSet):
    """What was deleted, in every room."""

    filtersets = {"list": ItemFilter, "empty": ItemFilter}
    replies = {
        "list": serializers.TrashListSerializer,
        "restore": serializers.TrashRestoreSerializer,
        "undo": serializers.TrashRestoreSerializer,
        "destroy": SuccessSerializer,
        "empty": serializers.TrashEmptiedSerializer,
    }

    @extend_schema(parameters=pagination.PARAMETERS)
    def list(self, request: Request) -> Response:
        """Newest first."""
        actor = actor_of(request)
        items = self.filtered(items_of(actor)).select_related("trashed_by")
        batch = pagination.paginate(request, items, listing.NEWEST_FIRST)
        reply = {"batch": batch, "shown": listing.shown(actor, batch.rows)}
        return Response(serializers.TrashListSerializer(reply).data)

    def restore(self, request: Request, id: str) -> Response:
        """Bring it back, under a free name if its own is taken."""
        actor = actor_of(request)
        return _restored([services.restore(actor=actor, item=access_item(actor, id))])

    def undo(self, request: Request, id: str) -> Response:
        """Bring back all that one delete took. The id is in that reply's `X-Trash-Id` header."""
        actor = actor_of(request)
        items = [*items_of(actor).filter(batch=id).order_by("pk")] if id.isprintable() else []
        if not items:
            raise NotFound("It is no longer in the trash")
        return _restored(services.restore_together(actor=actor, items=items))

    def destroy(self, request: Request, id: str) -> Response:
        """Delete it for good."""
        actor = actor_of(request)
        services.purge(actor=actor, item=access_item(actor, id))
        return success()

    def empty(self, request: Request) -> Response:
        """Delete for good all that you may. The query narrows it as it does the list."""
        actor = actor_of(request)
        because = "This empties the whole trash, or what `type` and `q` in the query choose."
        naming.refuse(request, "id", "ids", "thing", "workspace_id", "project_id", because=because)
        if request.data:
            raise Invalid(f"This route takes no body. {because}")
        count = services.empty(actor=actor, items=self.filtered(items_of(actor)))
        return Response({"success": True, "count": count})
