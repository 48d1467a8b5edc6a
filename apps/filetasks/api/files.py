from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.bodies import MULTIPART_OVERHEAD
from apps.core.api.fields import Flag, Text
from apps.core.errors import Invalid
from apps.filetasks import listing, searching, serving
from apps.filetasks.api.base import WINDOW, FileRoutes, PathText
from apps.filetasks.models import HOME
from apps.filetasks.places import Place, Storage
from apps.filetasks.services import direct
from apps.filetasks.services.uploads import Incoming, keep_upload

PATH = OpenApiParameter("path", str, required=True, description="Like home/photos/a.jpg")


class PathSerializer(serializers.Serializer):
    path = PathText()


class DirectoryEntrySerializer(PathSerializer):
    name = Text()
    modified = serializers.DateTimeField()


class FileEntrySerializer(DirectoryEntrySerializer):
    size = serializers.IntegerField()


class ListingSerializer(PathSerializer):
    directories = DirectoryEntrySerializer(many=True)
    files = FileEntrySerializer(many=True)


class NewDirectorySerializer(serializers.Serializer):
    parent_path = PathText()
    name = PathText(allow_blank=True)


class NewNameSerializer(PathSerializer):
    new_name = PathText(allow_blank=True)


class FileLinkSerializer(serializers.Serializer):
    url = Text()


class TextPreviewSerializer(serializers.Serializer):
    text = Text()
    html = Text(allow_null=True, help_text="For Markdown")
    truncated = Flag()


class StorageUploadSerializer(serializers.Serializer):
    path = PathText(required=False, help_text="A directory. Given in the query instead, it may save a copy.")
    file = serializers.FileField(allow_empty_file=True)


class EntryViewSet(FileRoutes):
    """Files and directories in your storage roots."""

    needing_query = ("download", "preview")
    bodies = {"mkdir": NewDirectorySerializer, "rename": NewNameSerializer, "link": PathSerializer}
    replies = {
        "browse": ListingSerializer,
        "mkdir": PathSerializer,
        "rename": PathSerializer,
        "link": FileLinkSerializer,
        "download": {(200, "*/*"): OpenApiTypes.BINARY},
        "preview": TextPreviewSerializer,
    }

    def place(self) -> Place:
        return Storage(actor_of(self.request)).locate(self.request.query_params.get("path", ""))

    @extend_schema(parameters=[OpenApiParameter("path", str), OpenApiParameter("show_hidden", bool), *WINDOW])
    def browse(self, request: Request) -> Response:
        """What is in a directory. With no path, your roots."""
        storage, path = Storage(actor_of(request)), request.query_params.get("path", "")
        return Response(
            listing.browse(storage, path, show_hidden=self.flag("show_hidden"), part=self.window())
        )

    def mkdir(self, request: Request) -> Response:
        return Response({"path": direct.make_directory(actor=actor_of(request), **self.body()).path})

    def rename(self, request: Request) -> Response:
        return Response({"path": direct.rename(actor=actor_of(request), **self.body()).path})

    def link(self, request: Request) -> Response:
        """A lasting address, which follows the file through renames and moves. It grants nothing."""
        return Response({"url": f"/file/{searching.link_to(actor=actor_of(request), **self.body()).pk}"})

    @extend_schema(
        parameters=[PATH, OpenApiParameter("inline", bool, description="Let a browser show a PDF.")]
    )
    def download(self, request: Request) -> HttpResponseBase:
        """A file, with Range, or a directory as a zip."""
        return serving.download(request, self.place(), inline=self.flag("inline"))

    @extend_schema(parameters=[PATH])
    def preview(self, request: Request) -> Response:
        """The start of a text file, in whatever encoding it was saved."""
        return Response(serving.preview(self.place()))


class _Receiver(FileUploadHandler):
    """Writes the form's one file into a root, where Django would fill the system's temporary directory."""

    chunk_size = 2**20

    def __init__(self, incoming: Incoming) -> None:
        super().__init__()
        self.file = incoming.file

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        if self.file_name is not None:
            raise Invalid("Send one file at a time")
        super().new_file(*args, **kwargs)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self.file.write(raw_data)

    def file_complete(self, file_size: int) -> UploadedFile:
        return UploadedFile(self.file, self.file_name, size=file_size)


class StorageUploadViewSet(FileRoutes):
    parser_classes = [MultiPartParser]
    bodies = {"upload": StorageUploadSerializer}
    replies = {"upload": {201: PathSerializer}}

    def body_limit(self) -> int:
        return settings.MAX_UPLOAD_BYTES + MULTIPART_OVERHEAD

    @extend_schema(parameters=[OpenApiParameter("path", str)])
    def upload(self, request: Request) -> Response:
        """Add a file to a directory. It never replaces one."""
        actor, path = actor_of(request), request.query_params.get("path")
        with Incoming(Storage(actor).locate(path or HOME, write=True)) as incoming:
            request._request.upload_handlers = [_Receiver(incoming)]
            body = self.body()
            new = keep_upload(
                actor=actor, incoming=incoming, path=path or body.get("path", ""), name=body["file"].name
            )
        return Response({"path": new.path}, status=201)
