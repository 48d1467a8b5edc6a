"""The text that a request gives a page: as `content`, as `markdown`, or as both."""

from typing import Any

from django.conf import settings

from apps.core import jsontext
from apps.core.errors import Invalid, TooLarge
from apps.pages.models import Page
from apps.pages.services import revisions
from apps.richtext.document import Node
from apps.richtext.markdown import reconcile
from apps.richtext.markdown.read import as_read
from apps.richtext.to_text import to_text


def with_content(body: dict[str, Any], page: Page | None = None) -> dict[str, Any]:
    """The body with its `markdown`, which is a document by now, turned into `content`."""
    if "markdown" not in body:
        return body
    stored = _base_of(page, body.get("base_revision")) if page else None
    body = dict(body)
    sent = body.pop("markdown")
    if "content" in body and _content_decides(body["content"], sent, stored):
        return body
    if stored is None:
        return {**body, "content": sent}
    content = reconcile(stored, sent)
    if len(jsontext.dumps(content)) > settings.MAX_JSON_BYTES:  # The editor could never save it again.
        raise TooLarge("With this Markdown, the page", settings.MAX_JSON_BYTES)
    jsontext.check_depth([content])
    return {**body, "content": content}


def _base_of(page: Page, base_revision: int | None) -> Node:
    """The content that the writer's Markdown was made from, as far as can be told."""
    if base_revision is None or base_revision == page.revision:
        return page.content
    base = revisions.find_base(page, base_revision, "")
    state = revisions.read_state(base) if base else None
    return state["content"] if state else page.content


def _content_decides(content: Node, from_markdown: Node, stored: Node | None) -> bool:
    """A client that read both may send both back. The one that it changed counts."""
    if stored is not None and from_markdown == as_read(stored):
        return True
    if content == stored:
        return False
    if to_text(content).split() == to_text(from_markdown).split():
        return True
    raise Invalid("markdown: It says something else than content. Send one of them.")
