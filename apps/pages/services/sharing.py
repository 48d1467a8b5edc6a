"""A page's text as the visitors of its public link read and write it."""

from django.db import transaction

from apps.attachments.references import PREFIX, readdressed
from apps.core.errors import Forbidden
from apps.links.models import Link
from apps.pages.models import Page
from apps.pages.services.editing import Edit, Saved, apply_edit
from apps.richtext.document import Node
from apps.richtext.links import with_urls


@transaction.atomic
def edit_shared_page(*, link: Link, page: Page, edit: Edit) -> Saved:
    if not link.allow_editing:
        raise Forbidden("This link is for reading only")
    if "content" in edit.changes:
        edit.changes["content"] = _readdressed(edit.changes["content"], link.attachments_path, PREFIX)
    return apply_edit(page, edit, author=None)


def public_content(link: Link, page: Page) -> Node:
    return _readdressed(page.content, PREFIX, link.attachments_path)


def public_cover(link: Link, page: Page) -> str | None:
    return page.cover and readdressed(page.cover, PREFIX, link.attachments_path)


def _readdressed(content: Node, old_prefix: str, new_prefix: str) -> Node:
    return with_urls(content, lambda url: readdressed(url, old_prefix, new_prefix))
