"""Changes to what a page says, merged with whatever was saved since the writer last read it."""

from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.db import transaction

from apps.accounts.models import User
from apps.core import jsontext
from apps.core.bulk import update
from apps.core.errors import TooLarge
from apps.pages.access import refuse_row_page, require_editor
from apps.pages.coediting import log
from apps.pages.models import UNTITLED, Page, SharedEntry, SharedText
from apps.pages.searching import INDEXED_FIELDS, index_pages
from apps.pages.services import attaching, live, moving, revisions, snapshots, telling, tree
from apps.pages.services.revisions import REVISION_FIELDS, SETTING_FIELDS, STATE_FIELDS, State
from apps.richtext.merge import merge_documents, merge_mappings
from apps.richtext.shared.document import SharedDocument

LONGEST_TITLE = 2000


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
    require_editor(actor, page)
    if page.row_address:
        _check_row_page(page, edit.changes)
    elif "parent_id" in edit.changes:
        tree.hold(page.pk)  # Always before a page's lock, or the two could deadlock.
    saved = apply_edit(page, edit, author=actor)
    if edit.changes.get("parent_id", saved.page.parent_id) == saved.page.parent_id:
        return saved
    return Saved(moving.move_page(actor=actor, page=page, parent_id=edit.changes["parent_id"]), saved.merged)


def _check_row_page(page: Page, changes: dict[str, Any]) -> None:
    if changes.get("title", page.title) != page.title:
        refuse_row_page(page, "has its row's title. Change the row's cell, and leave out the title")
    if changes.get("properties"):
        refuse_row_page(page, "has its row's cells in place of properties")
    if changes.get("is_template"):
        refuse_row_page(page, "cannot be a template")
    if changes.get("parent_id"):
        refuse_row_page(page, tree.STAYS_WITH_ITS_ROW)


@transaction.atomic
def set_properties(
    *, actor: User, page: Page, values: dict[str, Any], writer: str, if_match: frozenset[int] | None
) -> Page:
    """Set some properties, and remove those given as None."""
    require_editor(actor, page)
    if page.row_address:
        _check_row_page(page, {"properties": values})
    page = revisions.lock_page(page)
    removed = {name for name, value in values.items() if value is None}
    properties = {name: value for name, value in (page.properties | values).items() if name not in removed}
    if len(jsontext.dumps(properties)) > settings.MAX_JSON_BYTES:
        raise TooLarge("The page's set of properties", settings.MAX_JSON_BYTES)
    return apply_edit(page, Edit({"properties": properties}, writer, if_match), author=actor).page


def apply_edit(page: Page, edit: Edit, *, author: User | None) -> Saved:
    """For services that have checked the writer's right and opened a transaction."""
    page = revisions.lock_page(page)
    shared = log.locked(page.pk) if edit.if_match or edit.changes.keys() & {"title", "content"} else None
    if shared:
        last_stored = page.revision
        fold_shared_text(page, shared)
        if page.revision != last_stored and edit.base_revision is None:  # No writer can have read that yet.
            snapshots.keep(page, "Before another writer’s change")
            edit = replace(edit, base_revision=last_stored)
    revisions.require_match(page, edit.if_match)
    before = page.revision
    saved = _apply(page, edit, author)
    if shared and not log.is_current(shared):
        shared.delete()
    elif shared and page.revision != before:
        log.follow_write(shared, page)
    return saved


def fold_shared_text(page: Page, shared: SharedText) -> None:
    """Store in the page what its open editors have typed. The caller has locked both."""
    if shared.last_edit <= shared.folded:
        return
    between: list[Page] = []

    def note_text(document: SharedDocument, last: SharedEntry) -> None:
        written_by = {"writer": _live_writer(last), "updated_by_id": last.author_id}
        between.append(snapshots.with_text(page, _text_in(document, page) | written_by))

    document, edits = log.load(shared, before_deletion=note_text)
    shown_before = attaching.shown_in(page)
    if changes := _new_values(page, _text_in(document, page)):
        writer = _live_writer(edits[-1])
        page.writer = snapshots.before_rewrite(page, changes, writer, unseen=False, by_way_of=between)
        revisions.advance(page)
        _write(page, changes, edits[-1].author, adopts=False)
    elif between:
        snapshots.follow([page, *between, page])
    shown = {each for text in (*between, page) for each in attaching.shown_in(text)}
    _adopt_typed(page, edits, shown - shown_before)
    log.compact(shared, document)


def _text_in(document: SharedDocument, page: Page) -> dict[str, Any]:
    title = page.title if page.row_address else document.title().strip()[:LONGEST_TITLE] or UNTITLED
    return {"title": title, "content": {**page.content, "content": document.blocks()}}


def _live_writer(edit: SharedEntry) -> str:
    return f"live:{edit.author_id}"


def _adopt_typed(page: Page, edits: list[SharedEntry], added: set[str]) -> None:
    for edit in edits if added else ():
        if edit.author:
            own = {each for each in added if each.encode() in bytes(edit.update or b"")}
            attaching.adopt(actor=edit.author, page=page, attachment_ids=own)


def _apply(page: Page, edit: Edit, author: User | None) -> Saved:
    sent = {field: edit.changes[field] for field in STATE_FIELDS + SETTING_FIELDS if field in edit.changes}
    follows_own_save = bool(edit.editor_id) and page.editor_id == edit.editor_id
    if follows_own_save and page.save_number >= edit.save_number:
        return Saved(page, merged=bool(_new_values(page, sent)))
    if edit.base_revision is not None and edit.base_revision != page.revision and not follows_own_save:
        _merge(page, sent, edit, author)
        return Saved(page, merged=True)
    if changes := _new_values(page, sent):
        unseen = edit.base_revision is None and edit.if_match is None
        _protect_text(page, changes, edit, unseen=unseen)
        revisions.advance(page, edit.editor_id, edit.save_number)
        _write(page, changes, author)
    return Saved(page)


def _merge(page: Page, sent: dict[str, Any], edit: Edit, author: User | None) -> None:
    found = revisions.find_base(page, edit.base_revision or 0, edit.editor_id)
    if (
        found
        and edit.editor_id
        and found.editor_id == edit.editor_id
        and found.save_number >= edit.save_number
    ):
        return
    base, theirs = revisions.read_state(found), revisions.state_of(page)
    changes = _new_values(
        page, {field: _merge_field(field, base, ours, theirs) for field, ours in sent.items()}
    )
    if not changes and not edit.editor_id:
        return
    lost_title = "title" in changes and (base is None or base["title"] != page.title)
    _protect_text(page, changes, edit, unseen=lost_title)
    if edit.editor_id:
        # What the editor sent becomes a revision too: it is the base of that editor's next save.
        revisions.advance(page, edit.editor_id, edit.save_number)
        revisions.advance(page, state=(base or theirs) | sent)
    else:
        revisions.advance(page)
    _write(page, changes, author)


def _merge_field(field: str, base: State | None, ours: Any, theirs: State) -> Any:
    if field == "content":
        return merge_documents(base["content"] if base else None, ours, theirs["content"])
    if field == "properties":
        return merge_mappings(base["properties"] if base else {}, ours, theirs["properties"])
    return theirs[field] if base and field in base and ours == base[field] else ours


def _new_values(page: Page, values: dict[str, Any]) -> dict[str, Any]:
    if page.row_address:  # An old version, or an open editor, may have a title that the row no longer has.
        values = {field: value for field, value in values.items() if field != "title"}
    # Compared as written, because to Python 1 equals true, and the order of keys is no difference.
    return {
        field: value
        for field, value in values.items()
        if jsontext.dumps(getattr(page, field)) != jsontext.dumps(value)
    }


def _protect_text(page: Page, changes: dict[str, Any], edit: Edit, *, unseen: bool) -> None:
    if changes.keys() & {"title", "content"}:
        page.writer = snapshots.before_rewrite(page, changes, edit.writer, unseen=unseen)


def _write(page: Page, changes: dict[str, Any], author: User | None, *, adopts: bool = True) -> None:
    shown_before, text_before = attaching.shown_in(page), page.content
    for field, value in changes.items():
        setattr(page, field, value)
    page.updated_by = author
    update(page, [*changes, *REVISION_FIELDS, "writer", "updated_by"])
    if INDEXED_FIELDS & changes.keys():
        index_pages([page])
    if author and adopts:  # Only what this author added: a share's visitor may have written the others.
        attaching.adopt(actor=author, page=page, attachment_ids=attaching.shown_in(page) - shown_before)
    if author and "content" in changes:
        telling.tell_mentioned(actor=author, page=page, before=text_before)
    live.page_changed(page, *changes)
