"""Catching up over HTTP: to start with, after an outage, and all along where sockets are blocked."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from apps.accounts.models import User
from apps.core.errors import Invalid, NotFound, TooLarge
from apps.pages.access import require_editor
from apps.pages.coediting import log
from apps.pages.models import Page, SharedEntry, SharedText
from apps.pages.services import editing, revisions, snapshots
from apps.richtext.shared.document import Malformed, check_update
from apps.richtext.to_text import to_text
from apps.search.words import words

#: A shared text carries more than the page's JSON does.
SIZE_FACTOR = 2
STILL_OPEN_EVERY = timedelta(seconds=30)


@dataclass
class Synced:
    epoch: str
    update: bytes
    #: The log's latest entry, which a socket goes on from.
    after: int
    revision: int


def check_room(shared: SharedText, update: bytes) -> None:
    """A small edit always fits, or a full page could never be cut down."""
    if len(update) > 1000 and shared.size + len(update) > settings.MAX_JSON_BYTES * SIZE_FACTOR:
        raise TooLarge("The page", settings.MAX_JSON_BYTES)


@transaction.atomic
def sync(
    *,
    actor: User,
    page: Page,
    epoch: str | None,
    state_vector: bytes | None,
    update: bytes | None,
    draft: editing.Edit,
) -> Synced:
    """`draft` is the sender's whole text, for when `update` belongs to a seeding that has gone."""
    require_editor(actor, page)
    page = revisions.lock_page(page)
    shared = log.locked(page.pk)
    if shared and not log.is_current(shared):
        if update and shared.epoch == epoch and not draft.changes:  # It has no other way into the page.
            with suppress(Malformed):
                check_update(update)
                log.append(shared, [SharedEntry(author=actor, update=update)])
        editing.fold_shared_text(page, shared)
        shared.delete()
        shared = None
    if draft.changes and not (shared and shared.epoch == epoch):
        page = editing.apply_edit(page, draft, author=actor).page
        shared = log.locked(page.pk)
    shared = shared or log.seed(page)
    try:
        if update and shared.epoch == epoch:
            check_update(update)
            check_room(shared, update)
            log.append(shared, [SharedEntry(author=actor, update=update)])
            editing.fold_shared_text(page, shared)
            _keep_if_lost(actor, page, draft)
        elif timezone.now() - shared.used_at > STILL_OPEN_EVERY:
            log.append(shared, [])
        missing = log.load(shared)[0].update_since(state_vector) if shared.epoch == epoch else _whole(shared)
    except Malformed as error:
        raise Invalid(str(error)) from error
    return Synced(shared.epoch, missing, shared.last, page.revision)


def _whole(shared: SharedText) -> bytes:
    return log.load(shared)[0].update_since() if shared.last_edit > shared.folded else bytes(shared.state)


def _keep_if_lost(actor: User, page: Page, draft: editing.Edit) -> None:
    """What was typed offline, in a block that someone deleted meanwhile, goes with that block."""
    if "content" not in draft.changes or draft.changes["content"] == page.content:
        return
    base = revisions.read_state(revisions.find_base(page, draft.base_revision or 0, ""))
    known = set(words(to_text(base["content"]))) if base else set()
    text = " ".join(words(to_text(page.content)))
    if any(word not in text for word in set(words(to_text(draft.changes["content"]))) - known):
        sent = Page(
            pk=page.pk, updated_by=actor, writer=draft.writer, **{"title": page.title, **draft.changes}
        )
        snapshots.version_of(
            sent, "Typed offline, in a part that was deleted meanwhile", automatic=False
        ).save()


def fold(page_id: str) -> None:
    with suppress(NotFound), transaction.atomic():
        page = revisions.lock_page(Page(pk=page_id))
        if shared := log.locked(page_id):
            editing.fold_shared_text(page, shared)


def fold_forgotten() -> None:
    """Edits whose web process died before it stored them in the page."""
    waiting = SharedText.objects.filter(last_edit__gt=F("folded"), page__trashed_at=None)
    for page_id in list(waiting.values_list("pk", flat=True)):
        fold(page_id)
