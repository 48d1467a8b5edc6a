from dataclasses import replace

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api import naming
from apps.core.api.etags import IF_MATCH, Revision, etag, if_match
from apps.core.api.fields import Flag, Object, OptionalText, Text, Timestamp
from apps.core.api.pagination import MAX_LIMIT
from apps.core.api.schema import many
from apps.documents.access import document_in, history_of, revision_in
from apps.documents.models import Document, Format
from apps.documents.services import editing
from apps.documents.views.common import preview
from apps.folders.api import (
    LONGEST_PATH,
    FolderChangeSerializer,
    FolderSerializer,
    NewFolderSerializer,
    TreeItemRoutes,
)
from apps.projects.api import VERSION
from apps.projects.models import Version
from apps.trash import undo


def write_by(request: Request, version: Version) -> editing.Write:
    return editing.Write(actor_of(request), version, writer_of(request), if_match(request))


class DocumentSerializer(FolderSerializer):
    content = Text(source="text.content", help_text="Markdown without its frontmatter, or JSON as text")
    word_count = serializers.IntegerField()
    format = Text()
    metadata = Object(source="text.metadata", help_text="The frontmatter that it was imported with")
    revision = serializers.IntegerField(source="clock", help_text="The ETag's value")


class NewDocumentSerializer(NewFolderSerializer):
    content = OptionalText(trim_whitespace=False)
    folder_path = OptionalText(
        max_length=LONGEST_PATH, help_text="Used if there is no folder_id or path in the name"
    )
    format = serializers.ChoiceField(Format.choices, required=False)


class DocumentChangeSerializer(FolderChangeSerializer):
    content = Text(required=False, allow_blank=True, allow_null=True, trim_whitespace=False)
    autosave = Flag(required=False, help_text="It may replace your last autosave in the history")
    base_revision = Revision(required=False, allow_null=True, help_text="As If-Match: documents do not merge")


class RevisionSummarySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    version_number = serializers.IntegerField()
    word_count = serializers.IntegerField()
    created_at = Timestamp()


class RevisionSerializer(RevisionSummarySerializer):
    content = Text()
    metadata = Object()


class PreviewSerializer(serializers.Serializer):
    html = Text()


@extend_schema(parameters=[VERSION])
class DocumentViewSet(TreeItemRoutes):
    """A project's Markdown and JSON documents."""

    bodies = {"create": NewDocumentSerializer, "update": DocumentChangeSerializer}
    replies = {
        "create": {201: DocumentSerializer},
        "destroy": {204: None},
        "preview": PreviewSerializer,
        "revisions": many("revisions", RevisionSummarySerializer),
        "revision": RevisionSerializer,
        **dict.fromkeys(["retrieve", "update", "restore"], DocumentSerializer),
    }

    def version_with(self, id: str) -> Version:
        return self.version_of_item(Document, id, "document")

    def reply(self, version: Version, document: Document, status: int = 200) -> Response:
        data = DocumentSerializer(document, context={"version": version}).data
        return Response(data, status=status, headers=etag(document.clock))

    def create(self, request: Request) -> Response:
        version = self.version_to_create_in(body := self.body())
        naming.refuse(request, "metadata", because="It comes only from an imported file's frontmatter.")
        return self.reply(version, editing.create_document(write_by(request, version), **body), 201)

    def retrieve(self, request: Request, id: str) -> Response:
        version = self.version_with(id)
        return self.reply(version, document_in(version, id))

    @extend_schema(parameters=[IF_MATCH])
    def update(self, request: Request, id: str) -> Response:
        """Rename, move or rewrite a document, or all at once."""
        version = self.version_with(id)
        if any(value for _, value in naming.mentions(request, "metadata")):
            naming.confirm(request, metadata=document_in(version, id).text.metadata)
        write, changes = write_by(request, version), self.changes()
        if (base := changes.pop("base_revision", None)) is not None and write.if_match is None:
            write = replace(write, if_match=frozenset([base]))
        return self.reply(version, editing.update_document(write, id, **changes))

    @extend_schema(parameters=[IF_MATCH])
    def destroy(self, request: Request, id: str) -> Response:
        version = self.version_with(id)
        naming.refuse(request, "revision_id", because="This deletes the whole document.")
        item = editing.delete_document(write_by(request, version), id)
        return undo.offer(Response(status=204), item)

    def preview(self, request: Request, id: str) -> Response:
        """The document as safe HTML, with its links and pictures resolved."""
        version = self.version_with(id)
        return Response({"html": preview(version, document_in(version, id))})

    @extend_schema(
        parameters=[OpenApiParameter("before", int, description="A revision's id, to go further back.")]
    )
    def revisions(self, request: Request, id: str) -> Response:
        """Its history in this version, newest first, 100 at a time."""
        version = self.version_with(id)
        document = document_in(version, id)
        history = history_of(version, document).only("version_number", "word_count", "created_at")
        if before := request.query_params.get("before"):
            history = history.filter(clock__lt=revision_in(version, document, before).clock)
        return Response({"revisions": RevisionSummarySerializer(history[:MAX_LIMIT], many=True).data})

    def revision(self, request: Request, id: str, revision_id: str) -> Response:
        version = self.version_with(id)
        return Response(RevisionSerializer(revision_in(version, document_in(version, id), revision_id)).data)

    @extend_schema(parameters=[IF_MATCH])
    def restore(self, request: Request, id: str, revision_id: str) -> Response:
        version = self.version_with(id)
        return self.reply(version, editing.restore_revision(write_by(request, version), id, revision_id))
