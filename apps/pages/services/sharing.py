"""A page's text as the visitors of its public link write it."""

from django.db import transaction

from apps.core.errors import Forbidden
from apps.pages.publishing.content import restored
from apps.pages.publishing.site import Site
from apps.pages.services import revisions
from apps.pages.services.editing import Edit, Saved, apply_edit
from apps.richtext.document import Node


def edit_shared_page(*, site: Site, edit: Edit) -> Saved:
    if not site.link.allow_editing:
        raise Forbidden("This link is for reading only")

    def as_read() -> list[Node]:
        base = revisions.read_state(revisions.find_base(site.top, edit.base_revision or 0, edit.editor_id))
        return [base["content"]] if base else []

    if "content" in edit.changes:
        edit.changes["content"] = restored(site, edit.changes["content"], as_read)
    with transaction.atomic():
        return apply_edit(site.top, edit, author=None)
