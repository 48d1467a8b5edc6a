import unicodedata
from typing import Any

from django.db import IntegrityError, transaction

from apps.accounts.models import User
from apps.core.errors import Conflict
from apps.core.lookup import find
from apps.core.prepared import Prepared
from apps.pages.access import known_tags, refuse_row_page, require_editor
from apps.pages.models import Page, PageTag, Tag
from apps.pages.services import live
from apps.pages.services.revisions import lock_page
from apps.workspaces import access as workspaces
from apps.workspaces.models import Workspace

_tags = Prepared(lambda page_id: Tag.objects.filter(page_tags__page=page_id))


def tags_on(page: Page) -> list[Tag]:
    return _tags(page.pk)


def create_tag(*, actor: User, workspace: Workspace, **fields: Any) -> Tag:
    return update_tag(actor=actor, tag=Tag(workspace=workspace), **fields)


def update_tag(*, actor: User, tag: Tag, name: str | None = None, color: str | None = None) -> Tag:
    workspaces.require_editor(actor, tag.workspace_id)
    tag.name, tag.color = unicodedata.normalize("NFC", name or tag.name)[:100], color or tag.color
    try:
        with transaction.atomic():
            tag.save()
            _announce(tag)
    except IntegrityError as error:
        raise Conflict(f"A tag named “{tag.name}” already exists") from error
    return tag


@transaction.atomic
def delete_tag(*, actor: User, tag: Tag) -> None:
    workspaces.require_editor(actor, tag.workspace_id)
    _announce(tag)
    tag.delete()


@transaction.atomic
def tag_page(*, actor: User, page: Page, tag_id: str) -> PageTag:
    require_editor(actor, page)
    refuse_row_page(page, "takes no tags. Give the list a column for them")
    tag = find(
        known_tags(actor).filter(workspace_id=page.workspace_id).select_for_update(no_key=True, of=["self"]),
        tag_id,
        "Tag",
    )
    link, _ = PageTag.objects.get_or_create(page=lock_page(page), tag=tag)
    live.page_changed(page, "tags")
    return link


@transaction.atomic
def untag_page(*, actor: User, page: Page, tag_id: str) -> None:
    require_editor(actor, page)
    page.page_tags.filter(tag_id=tag_id).delete()
    live.page_changed(page, "tags")


def _announce(tag: Tag) -> None:
    live.announce(
        tag.workspace_id, Page.objects.filter(page_tags__tag=tag).only("revision", "updated_at"), "tags"
    )
