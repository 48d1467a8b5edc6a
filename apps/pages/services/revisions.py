"""Revision numbers, and the past states that a merge can start from."""

import json
import zlib
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from apps.core import jsontext
from apps.core.bulk import insert
from apps.core.errors import NotFound, Stale
from apps.core.prepared import Prepared
from apps.history import differences
from apps.pages.models import Page, PageRevision

State = dict[str, Any]

STATE_FIELDS = ("title", "icon", "cover", "properties", "content")
#: Not part of a state: the later change wins.
SETTING_FIELDS = ("is_template", "full_width")
#: What `advance` changes, for the caller's `update_fields`.
REVISION_FIELDS = ("revision", "editor_id", "save_number", "updated_at")
RECENT_COUNT, PRUNED_EVERY = 50, 10
SETTLES_AFTER = timedelta(minutes=1)
PASSING_LIFETIME = timedelta(hours=1)
SETTLED_LIFETIME = timedelta(days=30)
SMALL_BYTES = 1000
#: As a share of the anchor, both compressed. A state that differs by more is stored whole.
LARGEST_DIFFERENCE = 1 / 8

_locked = Prepared(lambda pk: Page.objects.select_for_update(no_key=True).filter(pk=pk, trashed_at=None))


@Prepared
def _latest_whole(page_id: str) -> QuerySet:
    whole = PageRevision.objects.filter(page=page_id, anchor=None)
    return whole.order_by("-number").values_list("number", "state")[:1]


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
    )
    past.state, past.anchor = _packed(page, jsontext.dumps(state or state_of(page)), now)
    insert(past)
    if page.revision > RECENT_COUNT and page.revision % PRUNED_EVERY == 0:
        _prune_by_count(page)
    page.revision += 1
    page.editor_id, page.save_number, page.updated_at = editor_id, save_number, now


def find_base(page: Page, number: int, editor_id: str) -> PageRevision | None:
    """What a save started from: revision `number`, or a later save by the same editor.

    An editor that missed a reply, or typed on before it came, still names the older revision.
    """
    wanted = Q(number=number) | Q(number__gt=number, editor_id=editor_id) if editor_id else Q(number=number)
    return page.revisions.filter(wanted).order_by("-number").first()


def read_state(revision: PageRevision | None) -> State | None:
    """None if it is no longer kept."""
    if revision is None:
        return None
    if revision.anchor is None:
        return json.loads(zlib.decompress(revision.state))
    anchor = PageRevision.objects.filter(page=revision.page_id, number=revision.anchor).first()
    return json.loads(differences.apply(zlib.decompress(anchor.state), revision.state)) if anchor else None


def prune() -> None:
    now = timezone.now()
    passed = Q(created_at__lt=now - PASSING_LIFETIME, settled=False)
    _delete(PageRevision.objects.filter(passed | Q(created_at__lt=now - SETTLED_LIFETIME)))


def _packed(page: Page, state: bytes, now: datetime) -> tuple[bytes, int | None]:
    """While a page is being written, most of its states are small differences from an earlier one."""
    if len(state) > SMALL_BYTES and now - page.updated_at < PASSING_LIFETIME:
        for number, whole in _latest_whole(page.pk):
            difference = differences.between(zlib.decompress(whole), state)
            if difference and len(difference) < len(whole) * LARGEST_DIFFERENCE:
                return difference, number
    return zlib.compress(state, 1), None


def _prune_by_count(page: Page) -> None:
    surplus = Q(settled=False, number__lte=page.revision - RECENT_COUNT)
    most = settings.MAX_HISTORY_VERSIONS + RECENT_COUNT
    for number in page.revisions.order_by("-number").values_list("number", flat=True)[most : most + 1]:
        surplus |= Q(number__lte=number)
    _delete(page.revisions.filter(surplus))


def _delete(going: QuerySet[PageRevision]) -> None:
    """An anchor stays until the last difference from it has gone."""
    going.exclude(anchor=None).delete()
    dependents = PageRevision.objects.filter(page=OuterRef("page"), anchor=OuterRef("number"))
    going.filter(~Exists(dependents)).delete()
