from dataclasses import dataclass

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Stale
from apps.core.names import clean_name
from apps.documents.access import document_in, revision_in
from apps.documents.attaching import hold_added
from apps.documents.models import Document, Format, Revision
from apps.documents.searching import forget_documents, index_documents
from apps.documents.services import history, texts
from apps.documents.services.removing import assets_shown, keep_assets
from apps.folders.access import parent_named
from apps.folders.models import ROOT
from apps.folders.paths import parse_path
from apps.folders.services import ensure_folders, new_item_fields, relocate, require_free_name
from apps.folders.trashing import set_aside
from apps.projects.access import require_editor
from apps.projects.models import Version
from apps.projects.services import writing
from apps.trash.models import Item

FORMER_NAMES = 10


@dataclass(frozen=True)
class Write:
    """Who is writing where, and on what condition."""

    actor: User
    version: Version
    writer: str
    if_match: frozenset[int] | None = None

    def document(self, uuid: str) -> Document:
        document = document_in(self.version, uuid)
        if self.if_match is not None and document.clock not in self.if_match:
            raise Stale("the document has changed since you read it")
        return document


def create_document(
    write: Write,
    *,
    name: str,
    content: str | None = None,
    format: str = Format.MARKDOWN,
    folder_id: str | None = None,
    folder_path: str | None = None,
) -> Document:
    actor, version = write.actor, write.version
    require_editor(actor, version.project)
    path = parse_path(name, "document")
    folders = path.folders
    if not path.is_notation and not folder_id and (steps := (folder_path or "").strip("/")):
        folders = [clean_name(step, "folder") for step in steps.split("/")]
    text = texts.prepare(content or ("{}" if format == Format.JSON else ""), format)
    with writing(actor, version):
        start = ROOT if path.absolute else parent_named(version, folder_id)
        document = Document(
            **new_item_fields(actor, version, ensure_folders(actor, version, start, folders), path.name)
        )
        require_free_name(document)
        texts.place(text, document, version, actor, write.writer).save()
        document.show(text)
        document.save(force_insert=True)
        hold_added(actor, version, [text])
        index_documents(version, [document])
    return document


def update_document(
    write: Write,
    uuid: str,
    *,
    name: str | None = None,
    folder_id: str | None = None,
    content: str | None = None,
    autosave: bool = False,
) -> Document:
    require_editor(write.actor, write.version.project)
    text = None if content is None else texts.prepare(content, write.document(uuid).format)
    with writing(write.actor, write.version):
        document = write.document(uuid)
        if name is not None or folder_id is not None:
            names = [document.name, *document.former_names]
            relocate(write.version, document, name, folder_id)
            document.former_names = [each for each in names if each != document.name][:FORMER_NAMES]
            require_free_name(document)
            document.clock = write.version.project.clock
            document.save()
            index_documents(write.version, [document])
        if text:
            text.frontmatter, text.metadata = document.text.frontmatter, document.text.metadata
            rewrite(write, document, text, autosave=autosave)
    return document


def rewrite(write: Write, document: Document, text: Revision, *, autosave: bool = False) -> None:
    """Give the document a new text. The caller is `writing`."""
    old = document.text
    texts.place(text, document, write.version, write.actor, write.writer)
    if text.digest == old.digest:
        return
    supersedes = history.before_rewrite(write.version, old, text, autosave=autosave)
    text.save()
    document.show(text)
    document.save()
    hold_added(write.actor, write.version, [text], old)
    index_documents(write.version, [document])
    if supersedes:
        old.delete()


def restore_revision(write: Write, uuid: str, revision_id: str) -> Document:
    """Restoring adds to the history, so it can be taken back."""
    with writing(write.actor, write.version):
        document = write.document(uuid)
        old = revision_in(write.version, document, revision_id)
        kept = ("content", "format", "word_count", "frontmatter", "metadata", "original")
        record(
            "document.restored",
            write.actor,
            document.name,
            project=str(write.version.project_id),
            version=write.version.number,
            revision=old.pk,
        )
        rewrite(write, document, Revision(**{name: getattr(old, name) for name in kept}))
    return document


def delete_document(write: Write, uuid: str) -> Item:
    require_editor(write.actor, write.version.project)
    assets = assets_shown(write.version, [write.document(uuid)])
    with writing(write.actor, write.version):
        document = write.document(uuid)
        record(
            "document.deleted",
            write.actor,
            document.name,
            project=str(write.version.project_id),
            version=write.version.number,
        )
        forget_documents(write.version, Document.objects.filter(pk=document.pk))
        item, aside = set_aside(write.actor, write.version, document)
        keep_assets(assets, aside)
    return item
