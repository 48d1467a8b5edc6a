from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.fields import Text
from apps.core.api.schema import one
from apps.lists.access import access_row
from apps.lists.api.base import SELECTION, ListRoutes


class NeighboursSerializer(serializers.Serializer):
    previous = Text(allow_null=True)
    next = Text(allow_null=True)


class NeighbourViewSet(ListRoutes):
    replies = {"retrieve": one("neighbours", NeighboursSerializer, allow_null=True)}

    @extend_schema(parameters=SELECTION)
    def retrieve(self, request: Request, id: str, row_id: str) -> Response:
        """The ids of the rows around this one, among those that the query selects. Null if it is not one."""
        table = self.table()
        row = access_row(table, row_id)
        ids = [None, *self.selection(table).rows().values_list("pk", flat=True), None]
        if row.pk not in ids:
            return Response({"neighbours": None})
        place = ids.index(row.pk)
        return Response({"neighbours": {"previous": ids[place - 1], "next": ids[place + 1]}})
