from itertools import islice
from pathlib import PurePath
from typing import Any

from django.conf import settings
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core import jsontext
from apps.core.api.bodies import MULTIPART_OVERHEAD
from apps.core.api.fields import CamelCase, Object, OptionalText, Text, Whole
from apps.core.downloads import built_response, download_headers, safe_filename
from apps.core.errors import Invalid
from apps.lists.api.base import SELECTION, ListRoutes
from apps.lists.api.serializers import (
    HabitsSerializer,
    ListSchemaSerializer,
    ListSerializer,
    list_as_json,
    take_habits,
    told,
)
from apps.lists.columns import PLAIN_TYPES
from apps.lists.exporting import FORMATS, XLSX
from apps.lists.importing.delimited import NAMED_DELIMITERS
from apps.lists.importing.reading import Choices, Table, read_table
from apps.lists.importing.storing import store_table

PREVIEW_ROWS = 8
FORMAT = OpenApiParameter(
    "format", str, enum=list(FORMATS), description="Default: csv. If a column has that key, write `$format`."
)


class TableFileSerializer(HabitsSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="CSV, TSV or xlsx")
    title = OptionalText(help_text="Default: the file's name")
    description = OptionalText(max_length=100_000, help_text="It goes before what stands above the header")
    folder_id = OptionalText()
    preview = serializers.BooleanField(
        required=False, help_text="Say what would be imported, and store nothing"
    )
    types = OptionalText(help_text='In place of the inferred ones, as JSON: {"key": "type"}')
    header = serializers.IntegerField(required=False, min_value=0, help_text="Its row number; 0 for none")
    sheet = OptionalText()
    encoding = OptionalText(max_length=40)
    delimiter = serializers.ChoiceField(list(NAMED_DELIMITERS), required=False, help_text="Between cells")

    def validate_delimiter(self, name: str) -> str:
        return NAMED_DELIMITERS[name]

    def validate_types(self, text: str | None) -> dict[str, str]:
        types = jsontext.parse((text or "{}").encode())
        if not isinstance(types, dict) or not all(kind in PLAIN_TYPES for kind in types.values()):
            raise serializers.ValidationError(f"Must give keys one of: {', '.join(PLAIN_TYPES)}.")
        return types


class TablePreviewSerializer(CamelCase):
    title = Text()
    schema = ListSchemaSerializer()
    rows = serializers.ListField(child=Object(), help_text="The first few")
    row_count = Whole()
    header = Whole()
    sheet = Text(allow_null=True)
    sheets = serializers.ListField(child=Text())
    warnings = serializers.ListField(child=Text())


def _preview(source: Table, title: str) -> dict[str, Any]:
    return {
        "title": title,
        "schema": {"fields": [column.as_json() for column in source.columns]},
        "rows": list(islice(source.rows(), PREVIEW_ROWS)),
        "rowCount": len(source.layout.row_numbers),
        "header": source.layout.header,
        "sheet": source.grid.sheet,
        "sheets": source.grid.sheets,
        "warnings": source.grid.notes,
    }


class ListFileViewSet(ListRoutes):
    parser_classes = [MultiPartParser]
    bodies = {"upload": TableFileSerializer}
    replies = {
        "upload": {
            200: TablePreviewSerializer,
            201: told("ImportedList", data=ListSerializer(), warnings=serializers.ListField(child=Text())),
        },
        "export": {(200, "text/csv"): OpenApiTypes.STR, (200, XLSX): OpenApiTypes.BINARY},
    }

    def body_limit(self) -> int:
        return settings.MAX_TABLE_BYTES + 10 * MULTIPART_OVERHEAD

    def upload(self, request: Request) -> Response:
        """Make a list of a file. Guesses and doubts are in `warnings`."""
        body = self.body()
        if len(request.FILES.getlist("file")) > 1:
            raise Invalid("file: Send one file at a time")
        options = ("types", "header", "sheet", "encoding", "delimiter")
        chosen = {name: body[name] for name in options if name in body}
        source = read_table(body["file"].read(), Choices(take_habits(body), **chosen))
        title = body.get("title") or PurePath(body["file"].name).stem.strip(". ") or "Untitled"
        if body.get("preview"):
            return Response(_preview(source, title))
        source.layout.preamble = "\n".join(filter(None, [body.get("description"), source.layout.preamble]))
        table = store_table(
            actor=actor_of(request), source=source, title=title, folder_id=body.get("folder_id")
        )
        message = ". ".join(["List imported successfully", *filter(None, [" ".join(source.grid.notes)])])
        reply = {
            "message": message,
            "data": list_as_json(actor_of(request), table),
            "warnings": source.grid.notes,
        }
        return Response(reply, status=201)

    @extend_schema(parameters=[*SELECTION, FORMAT])
    def export(self, request: Request, id: str) -> HttpResponseBase:
        """As CSV or xlsx. It takes the same query as the rows, and leaves out a view's hidden columns."""
        table = self.table()
        if (name := self.option(table, "format") or "csv") not in FORMATS:
            raise Invalid(f"format: Must be {' or '.join(FORMATS)}.")
        content_type, write = FORMATS[name]
        selection = self.selection(table)
        rows = selection.rows()  # A filter that is refused is refused before any waiting.
        headers = download_headers(safe_filename(table.title, f".{name}")) | {"Content-Type": content_type}
        return built_response(request, lambda file: write(file, selection, rows), headers)
