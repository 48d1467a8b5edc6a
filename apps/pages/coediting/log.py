"""A shared text's state and its log. Callers hold the page's lock, or else take no other lock afterwards."""

import logging
import secrets
from collections.abc import Callable
from datetime import timedelta

from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone
from pycrdt import Decoder

from apps.core.prepared import Prepared
from apps.history.policy import SENTENCE
from apps.pages.models import UNTITLED, Page, SharedEntry, SharedText
from apps.richtext.document import children
from apps.richtext.shared import schema
from apps.richtext.shared.document import Malformed, SharedDocument

logger = logging.getLogger(__name__)

ENTRY_LIFETIME = timedelta(seconds=30)
#: Editors that are open say so more often than this, even from a tab in the background.
CLOSED_AFTER = timedelta(minutes=2)
KEPT_FOR = timedelta(days=30)
SLACK_BYTES = 4000
SHOWINGS = 8

locked = Prepared(lambda page_id: SharedText.objects.select_for_update(no_key=True).filter(pk=page_id)).first


def _write_page(document: SharedDocument, page: Page) -> bytes | None:
    return document.write("" if page.title == UNTITLED else page.title, page.content)


def seed(page: Page) -> SharedText:
    document = SharedDocument()
    # Whoever makes a row's page has typed its first line already, and an empty one would land beside that.
    if children(page.content) or not page.row_address:
        _write_page(document, page)
    state = document.update_since()
    epoch = schema.VERSION + secrets.token_hex(9)
    return SharedText.objects.create(
        page=page, epoch=epoch, state=state, size=len(state), seeded_size=len(state)
    )


def is_current(shared: SharedText) -> bool:
    """Editors of another schema would delete the nodes that they do not know, so the two share no epoch."""
    return shared.epoch.startswith(schema.VERSION)


def load(
    shared: SharedText, before_deletion: Callable[[SharedDocument, SharedEntry], None] | None = None
) -> tuple[SharedDocument, list[SharedEntry]]:
    """With the edits that the state does not hold yet, which are applied.

    `before_deletion` is shown the document, and its latest edit, whenever the next may delete a sentence
    that only the log has.
    """
    document = SharedDocument()
    document.apply(bytes(shared.state))
    unfolded = shared.entries.filter(number__gt=shared.folded).exclude(update=None).order_by("number")
    edits = list(unfolded.select_related("author")) if shared.last_edit > shared.folded else []
    seen, showings = _inserted(document) if len(edits) > 1 else 0, 0
    for at, edit in enumerate(edits):
        update = bytes(edit.update or b"")
        enough = SENTENCE << (showings // SHOWINGS)  # Showing is slow, so a long log gets ever fewer.
        if before_deletion and at and _deletes(update) and _inserted(document) - seen >= enough:
            before_deletion(document, edits[at - 1])
            seen, showings = _inserted(document), showings + 1
        try:
            document.apply(update)
        except Malformed:
            logger.warning("Skipped an edit to page %s that could not be applied", shared.pk)
    return document, edits


def _deletes(update: bytes) -> bool:
    """An update ends with its deletions, or with their count, which is then 0."""
    return not update.endswith(b"\0")


def _inserted(document: SharedDocument) -> int:
    """All the characters and nodes that it has ever had: the sum of its clients' clocks."""
    vector = Decoder(document.doc.get_state())
    total = 0
    for _ in range(vector.read_var_uint()):
        vector.read_var_uint()
        total += vector.read_var_uint()
    return total


def append(shared: SharedText, entries: list[SharedEntry]) -> None:
    for entry in entries:
        entry.shared, entry.number = shared, shared.last + 1
        shared.last += 1
        if entry.update:
            shared.last_edit, shared.size = shared.last, shared.size + len(entry.update)
    shared.used_at = timezone.now()
    SharedEntry.objects.bulk_create(entries)
    shared.save(update_fields=["last", "last_edit", "size", "used_at"])


def compact(shared: SharedText, document: SharedDocument) -> None:
    """The document holds every edit in the log, and the page says the same as it."""
    shared.state, shared.folded = document.update_since(), shared.last
    shared.size = len(shared.state)
    shared.save(update_fields=["state", "folded", "size"])
    shared.entries.filter(created_at__lt=timezone.now() - ENTRY_LIFETIME).delete()


def follow_write(shared: SharedText, page: Page) -> None:
    """Brings a write that came some other way to the open editors."""
    document, _ = load(shared)
    if update := _write_page(document, page):
        append(shared, [SharedEntry(update=update)])
        compact(shared, document)


def tidy() -> None:
    """Yjs remembers where each deletion was. A text that has grown by that is dropped, to be seeded anew."""
    now = timezone.now()
    settled = SharedText.objects.filter(last_edit__lte=F("folded"), used_at__lt=now - CLOSED_AFTER)
    grown = Q(size__gt=F("seeded_size") * 3 / 2 + SLACK_BYTES)
    for page_id in list(settled.filter(grown | Q(used_at__lt=now - KEPT_FOR)).values_list("pk", flat=True)):
        with transaction.atomic():
            if (shared := locked(page_id)) and settled.filter(pk=page_id).exists():
                shared.delete()
    delivered = Q(update=None) | Q(number__lte=F("shared__folded"))
    SharedEntry.objects.filter(delivered, created_at__lt=now - ENTRY_LIFETIME).delete()
