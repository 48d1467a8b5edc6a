from django.conf import settings
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.bodies import MULTIPART_OVERHEAD, form_boundary
from apps.core.api.fields import Flag, Text
from apps.core.transfers import Spool
from apps.filetasks import links, listing, serving
from apps.filetasks.api.base import WINDOW, FileRoutes, PathText
from apps.filetasks.api.receiving import FormSpool, incoming_file
from apps.filetasks.models import HOME
from apps.filetasks.places import Place, Storage
from apps.filetasks.services import direct
from apps.filetasks.services.uploads import keep_upload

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


class StorageRootSerializer(serializers.Serializer):
    alias = Text()
    label = Text()  # type: ignore[assignment]
    role = Text()
    shared = Flag(help_text="It is a directory that is shared with you")
    shared_by = Text(allow_null=True, help_text="Whose home it is in")


class SharedDirectorySerializer(PathSerializer):
    role = Text(help_text="Yours")


class StorageRootsSerializer(serializers.Serializer):
    roots = StorageRootSerializer(many=True)
    shared = SharedDirectorySerializer(many=True)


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
        "roots": StorageRootsSerializer,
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

    def roots(self, request: Request) -> Response:
        """Your roots, with your role in each, and the directories in them that are shared with anyone."""
        return Response(listing.roots(Storage(actor_of(request))))

    def mkdir(self, request: Request) -> Response:
        return Response({"path": direct.make_directory(actor=actor_of(request), **self.body()).path})

    def rename(self, request: Request) -> Response:
        return Response({"path": direct.rename(actor=actor_of(request), **self.body()).path})

    def link(self, request: Request) -> Response:
        """A lasting address, which follows the file through renames and moves. It grants nothing."""
        return Response({"url": links.link_to(actor=actor_of(request), **self.body()).address})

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


class StorageUploadViewSet(FileRoutes):
    parser_classes = [MultiPartParser]
    bodies = {"upload": StorageUploadSerializer}
    replies = {"upload": {201: PathSerializer}}

    def body_limit(self) -> int:
        return settings.MAX_UPLOAD_BYTES + MULTIPART_OVERHEAD

    def directory(self) -> Place:
        path = self.request.query_params.get("path") or HOME
        return Storage(actor_of(self.request)).locate(path, write=True)

    def new_spool(self) -> Spool:
        boundary = form_boundary(self.request._request)
        return FormSpool(self.directory(), boundary) if boundary else super().new_spool()

    @extend_schema(parameters=[OpenApiParameter("path", str)])
    def upload(self, request: Request) -> Response:
        """Add a file to a directory. It never replaces one."""
        actor, path = actor_of(request), request.query_params.get("path")
        with incoming_file(request._request, self.directory()) as incoming:
            body = self.body()
            new = keep_upload(
                actor=actor, incoming=incoming, path=path or body.get("path", ""), name=body["file"].name
            )
        return Response({"path": new.path}, status=201)
