"""Changes to what a page says, merged with whatever was saved since the writer last read it."""

from dataclasses import dataclass
from typing import Any

from django.db import transaction

from apps.accounts.models import User
from apps.pages.models import Page
from apps.pages.services import revisions, tree
from apps.pages.services.revisions import REVISION_FIELDS, STATE_FIELDS, State
from apps.richtext.merge import merge_documents, merge_mappings
from apps.workspaces.access import require_editor


@dataclass(frozen=True)
class Edit:
    changes: dict[str, Any]
    #: Names the key or login that is writing.
    writer: str
    if_match: frozenset[int] | None = None
    base_revision: int | None = None
    #: An open editor numbers its saves, so that one sent twice or overtaken does no harm.
    editor_id: str = ""
    save_number: int = 0


@dataclass(frozen=True)
class Saved:
    page: Page
    #: The page now holds something other than what the writer sent.
    merged: bool = False


@transaction.atomic
def update_page(*, actor: User, page: Page, edit: Edit) -> Saved:
    """`parent_id` among the changes moves the page."""
    require_editor(actor, page.workspace_id)
    if "parent_id" in edit.changes:
        tree.lock_tree(page.workspace_id)  # Always before a page's lock, or the two could deadlock.
    saved = apply_edit(page, edit, author=actor)
    if edit.changes.get("parent_id", saved.page.parent_id) == saved.page.parent_id:
        return saved
    return Saved(tree.move_page(actor=actor, page=page, parent_id=edit.changes["parent_id"]), saved.merged)


def apply_edit(page: Page, edit: Edit, *, author: User | None) -> Saved:
    """For services that have checked the writer's right and opened a transaction."""
    page = revisions.lock_page(page, edit.if_match)
    changes = {
        field: edit.changes[field] for field in (*STATE_FIELDS, "is_template") if field in edit.changes
    }
    follows_own_save = bool(edit.editor_id) and page.editor_id == edit.editor_id
    if follows_own_save and page.save_number >= edit.save_number:
        return Saved(page, merged=_differs(page, changes))
    if edit.base_revision is not None and edit.base_revision != page.revision and not follows_own_save:
        return _merge(page, changes, edit, author)
    if _differs(page, changes):
        revisions.advance(page, edit.editor_id, edit.save_number)
        _write(page, changes, edit, author)
    return Saved(page)


def _merge(page: Page, changes: dict[str, Any], edit: Edit, author: User | None) -> Saved:
    found = revisions.find_base(page, edit.base_revision or 0, edit.editor_id)
    if (
        found
        and edit.editor_id
        and found.editor_id == edit.editor_id
        and found.save_number >= edit.save_number
    ):
        return Saved(page, merged=True)
    base, theirs = revisions.read_state(found) if found else None, revisions.state_of(page)
    merged = {field: _merge_field(field, base, ours, theirs) for field, ours in changes.items()}
    if edit.editor_id:
        # What the editor sent becomes a revision too: it is the base of that editor's next save.
        revisions.advance(page, edit.editor_id, edit.save_number)
        _assign(page, {**(base or {}), **changes})
    elif not _differs(page, merged):
        return Saved(page, merged=True)
    revisions.advance(page)
    _write(page, {**theirs, **merged}, edit, author)
    return Saved(page, merged=True)


def _merge_field(field: str, base: State | None, ours: Any, theirs: State) -> Any:
    if field == "content":
        return merge_documents(base["content"] if base else None, ours, theirs["content"])
    if field == "properties":
        return merge_mappings(base["properties"] if base else {}, ours, theirs["properties"])
    return theirs[field] if base and field in base and ours == base[field] else ours


def _differs(page: Page, changes: dict[str, Any]) -> bool:
    # Compared as written, because to Python 1 equals true, and the order of keys is no difference.
    return any(repr(getattr(page, field)) != repr(value) for field, value in changes.items())


def _assign(page: Page, values: dict[str, Any]) -> None:
    for field, value in values.items():
        setattr(page, field, value)


def _write(page: Page, values: dict[str, Any], edit: Edit, author: User | None) -> None:
    if any(values.get(field, getattr(page, field)) != getattr(page, field) for field in ("title", "content")):
        page.writer = edit.writer
    _assign(page, values)
    page.updated_by = author
    page.save(update_fields=[*values, *REVISION_FIELDS, "writer", "updated_by"])
