"""Makes revisions. The slow part, counting and checking, happens before any lock is taken."""

import hashlib
from typing import Any

from apps.accounts.models import User
from apps.core import jsontext
from apps.documents.markdown.words import count_words
from apps.documents.models import Document, Format, Revision
from apps.projects.models import Version


def prepare(content: str, format: str, **fields: Any) -> Revision:
    """An unsaved revision that belongs to nothing yet."""
    if format == Format.JSON:
        jsontext.parse(content.encode())
    return Revision(
        content=content,
        format=format,
        word_count=count_words(content) if format == Format.MARKDOWN else 0,
        **fields,
    )


def digest_of(text: Revision) -> str:
    return hashlib.sha256(f"{text.format}\0{text.frontmatter}\0{text.content}".encode()).hexdigest()


def place(text: Revision, document: Document, version: Version, actor: User, writer: str) -> Revision:
    """Make it the next in a document's history. The caller is `writing`, and saves it."""
    text.project_id, text.document_uuid = version.project_id, document.uuid
    text.version_number, text.clock, text.created_at = (
        version.number,
        version.project.clock,
        version.updated_at,
    )
    text.created_by_id, text.writer, text.digest = actor.pk, writer, digest_of(text)
    return text
