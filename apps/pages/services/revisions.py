"""Revision numbers, and the past states that a merge can start from."""

import json
import zlib
from datetime import timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone

from apps.core import jsontext
from apps.core.bulk import insert
from apps.core.errors import NotFound, Stale
from apps.core.prepared import Prepared
from apps.pages.models import Page, PageRevision

State = dict[str, Any]

STATE_FIELDS = ("title", "icon", "cover", "properties", "content")
#: What `advance` changes, for the caller's `update_fields`.
REVISION_FIELDS = ("revision", "editor_id", "save_number", "updated_at")
RECENT_COUNT, PRUNED_EVERY = 50, 10
SETTLES_AFTER = timedelta(minutes=1)
PASSING_LIFETIME = timedelta(hours=1)
SETTLED_LIFETIME = timedelta(days=30)

_locked = Prepared(lambda pk: Page.objects.select_for_update(no_key=True).filter(pk=pk, trashed_at=None))


def lock_page(page: Page, if_match: frozenset[int] | None = None) -> Page:
    """The live page as it is now, held until the transaction ends."""
    current = _locked.first(page.pk)
    if current is None:
        raise NotFound("Page not found")
    require_match(current, if_match)
    return current


def require_match(page: Page, if_match: frozenset[int] | None) -> None:
    if if_match is not None and page.revision not in if_match:
        raise Stale(f"The page has changed since you read it. It is now at revision {page.revision}.")


def state_of(page: Page) -> State:
    return {field: getattr(page, field) for field in STATE_FIELDS}


def advance(page: Page, editor_id: str = "", save_number: int = 0, state: State | None = None) -> None:
    """Put the page's state by, and give the page the next number. The caller changes and saves it."""
    now = timezone.now()
    handed_over = page.editor_id != editor_id
    past = PageRevision(
        page=page,
        number=page.revision,
        editor_id=page.editor_id,
        save_number=page.save_number,
        settled=handed_over or now - page.updated_at > SETTLES_AFTER,
        state=zlib.compress(jsontext.dumps(state or state_of(page)), 1),
    )
    insert(past)
    if page.revision > RECENT_COUNT and page.revision % PRUNED_EVERY == 0:
        page.revisions.filter(settled=False, number__lte=page.revision - RECENT_COUNT).delete()
    page.revision += 1
    page.editor_id, page.save_number, page.updated_at = editor_id, save_number, now


def find_base(page: Page, number: int, editor_id: str) -> PageRevision | None:
    """What a save started from: revision `number`, or a later save by the same editor.

    An editor that missed a reply, or typed on before it came, still names the older revision.
    """
    wanted = Q(number=number) | Q(number__gt=number, editor_id=editor_id) if editor_id else Q(number=number)
    return page.revisions.filter(wanted).order_by("-number").first()


def read_state(revision: PageRevision) -> State:
    return json.loads(zlib.decompress(revision.state))


def prune() -> None:
    now = timezone.now()
    PageRevision.objects.filter(created_at__lt=now - PASSING_LIFETIME, settled=False).delete()
    PageRevision.objects.filter(created_at__lt=now - SETTLED_LIFETIME).delete()
