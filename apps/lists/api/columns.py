"""What the screens, and scripts, need to know to fill in and change columns."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.fields import AnyValue, CamelCase, OptionalText, Text
from apps.core.folding import fold
from apps.lists import dependents
from apps.lists.api.base import ListRoutes
from apps.lists.api.column_serializers import Zone
from apps.lists.api.rows import RowId
from apps.lists.api.serializers import shaped
from apps.lists.formulas.functions import FUNCTIONS
from apps.lists.formulas.trying import try_formula
from apps.lists.people import assignable

MOST_PEOPLE = 200


class FormulaTrialSerializer(CamelCase):
    formula = Text(allow_blank=True)
    key = OptionalText(max_length=64, help_text="Of the column whose formula it would become")
    time_zone = Zone(required=False)


class DoomedRowsSerializer(serializers.Serializer):
    rows = serializers.ListField(child=RowId())


Dependents = shaped("ListDependents", dependents=serializers.ListField(child=Text()))
Function = shaped("FormulaFunction", name=Text(), usage=Text(), help=Text())
Sample = shaped("FormulaSample", title=Text(), value=AnyValue())
Assignable = shaped("AssignablePerson", id=Text(), name=Text(), email=Text())


class ColumnViewSet(ListRoutes):
    bodies = {"try_formula": FormulaTrialSerializer, "row_dependents": DoomedRowsSerializer}
    replies = {
        "functions": shaped("FormulaFunctions", functions=Function(many=True)),
        "try_formula": shaped("FormulaOutcome", result=Text(), samples=Sample(many=True)),
        "people": shaped("AssignablePeople", people=Assignable(many=True)),
        **dict.fromkeys(["dependents", "row_dependents"], Dependents),
    }

    def functions(self, request: Request) -> Response:
        """All that a formula can call."""
        described = [
            {"name": each.name, "usage": each.usage, "help": each.help} for each in FUNCTIONS.values()
        ]
        return Response({"functions": described})

    def try_formula(self, request: Request, id: str) -> Response:
        """Its type, and its values in the first rows. Nothing is stored."""
        table, body = self.table(), self.body()
        zone = str(body.get("time_zone", "UTC"))
        return Response(try_formula(actor_of(request), table, body["formula"], body.get("key"), zone))

    @extend_schema(parameters=[OpenApiParameter("q", str, description="Part of a name or an address.")])
    def people(self, request: Request, id: str) -> Response:
        """Those whom you can put in a person column."""
        wanted = fold(request.query_params.get("q", "").strip())
        found = [
            {"id": user.pk, "name": user.display_name, "email": user.email}
            for user in assignable(actor_of(request), self.table())
            if wanted in fold(user.display_name) or wanted in user.email
        ]
        return Response({"people": found[:MOST_PEOPLE]})

    def dependents(self, request: Request, id: str) -> Response:
        """What other lists would lack if this one were deleted, in sentences."""
        return Response({"dependents": dependents.of_list(actor_of(request), self.table())})

    def row_dependents(self, request: Request, id: str) -> Response:
        """The same for some of its rows. Nothing is deleted."""
        return Response(
            {"dependents": dependents.of_rows(actor_of(request), self.table(), self.body()["rows"])}
        )
