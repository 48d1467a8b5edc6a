"""Puts a page's texts into its history, and takes them out, as `apps.history` decides."""

import hashlib
from collections.abc import Sequence
from copy import copy
from datetime import timedelta
from itertools import pairwise
from typing import Any

from django.conf import settings
from django.db.models import Count, QuerySet
from django.utils import timezone

from apps.core import jsontext
from apps.core.bulk import insert
from apps.core.prepared import Prepared
from apps.history import nodes, policy, retention
from apps.history.changes import Change, Words, compare
from apps.history.models import Cause
from apps.history.policy import Verdict, Wear
from apps.pages.models import UNTITLED, Page, PageVersion, PageWear
from apps.richtext.document import walk

PAUSE = timedelta(minutes=5)
LONG_SESSION = timedelta(minutes=30)
#: The writer of a text in which someone else's words have no version of their own yet.
SEVERAL_WRITERS = "several"


def versions_of(page_id: str) -> QuerySet[PageVersion]:
    return PageVersion.objects.filter(page=page_id).exclude(cause=Cause.PENDING)


@Prepared
def _latest(page_id: str) -> QuerySet:
    return versions_of(page_id).order_by("-created_at", "-id").values_list("pk", "digest", "created_at")[:1]


_count = Prepared(
    lambda page_id: PageVersion.objects.filter(page=page_id).values_list("page").annotate(count=Count("*"))
)
_wear = Prepared(lambda page_id: PageWear.objects.filter(pk=page_id).values_list("wear"))


class PageHistory(retention.History):
    table = PageVersion.objects.all()

    def __init__(self, page_id: str) -> None:
        self.page_id = page_id

    def entries(self) -> list[retention.Entry]:
        rows = versions_of(self.page_id).order_by("created_at", "id")
        return [retention.Entry(*row) for row in rows.values_list(*retention.ENTRY_FIELDS, "automatic")]

    def words(self, pk: Any) -> Words | None:
        for title, content in self.table.filter(pk=pk).values_list("title", "content"):
            return Words(_heading(title), nodes.text_of(content))
        return None

    def may_be_full(self) -> bool:
        return any(count > settings.MAX_HISTORY_VERSIONS for _, count in _count(self.page_id))


def version_of(page: Page, description: str | None, *, automatic: bool) -> PageVersion:
    """Unsaved."""
    return PageVersion(
        page=page,
        automatic=automatic,
        change_description=description,
        writer=page.writer,
        digest=hashlib.sha256(jsontext.dumps([page.title, page.content])).hexdigest(),
        created_by_id=page.updated_by_id,
        title=page.title,
        content=page.content,
    )


def keep(page: Page, reason: str) -> None:
    """Save an automatic version, unless there is nothing to lose."""
    if page.title != UNTITLED or any(node["type"] not in ("doc", "paragraph") for node in walk(page.content)):
        _store(page, reason)


def with_text(page: Page, changes: dict[str, Any]) -> Page:
    """A copy that is not to be saved."""
    changed = copy(page)
    for name, value in changes.items():
        setattr(changed, name, value)
    return changed


def before_rewrite(
    page: Page, changes: dict[str, Any], writer: str, *, unseen: bool, by_way_of: Sequence[Page] = ()
) -> str:
    """Call before the page's text changes. Returns the writer to record for the new text.

    `unseen` means that the writer may be replacing words that they never saw. `by_way_of` are texts that the
    page had in between, which were never saved in it.
    """
    reason, writer = _checkpoint(page, writer, unseen=unseen)
    follow([page, *by_way_of, with_text(page, changes)], reason)
    return writer


def follow(texts: Sequence[Page], reason: str = "") -> None:
    """Takes a page through these texts. With a `reason`, the first is kept in any case."""
    page_id = texts[0].pk
    wear = at_first = Wear.read((row := _wear.first(page_id)) and row[0])
    for old, new in pairwise(texts):
        step, stored = policy.advance(wear, _change(old, new)), None
        if step.verdict:
            _settle(page_id, step.verdict)
        if step.cause:
            stored = _store(old, reason, step.cause, step.excerpt, listed=step.certain)
        elif reason:
            keep(old, reason)
        wear, reason = step.wear_with(stored), ""
    if wear != at_first and row:
        PageWear.objects.filter(pk=page_id).update(wear=wear.stored())
    elif wear != at_first:
        insert(PageWear(page_id=page_id, wear=wear.stored()))


def thin() -> None:
    for (page_id,) in retention.due(PageVersion.objects.all(), "page_id"):
        retention.tidy(PageHistory(page_id))


def _checkpoint(page: Page, writer: str, *, unseen: bool) -> tuple[str, str]:
    """A reason to keep the text even if no words leave it; and the writer to record."""
    now = timezone.now()
    if page.writer != writer:
        # Two people who type at once take turns with every save, and would flood the history.
        recent = versions_of(page.pk).filter(writer=page.writer, created_at__gt=now - PAUSE)
        if not unseen and recent.exists():
            return "", SEVERAL_WRITERS
        return "Before another writer’s change", writer
    if now - page.updated_at > PAUSE:
        return "After a pause in editing", writer
    if now - page.created_at > LONG_SESSION and all(now - at >= LONG_SESSION for *_, at in _latest(page.pk)):
        return "During a long session", writer
    return "", writer


def _heading(title: str) -> str:
    return "" if title == UNTITLED else title


def _change(old: Page, new: Page) -> Change:
    before, after = nodes.changed_texts(old.content, new.content)
    return compare(Words(_heading(old.title), before), Words(_heading(new.title), after))


def _store(page: Page, reason: str, cause: str = "", excerpt: str = "", *, listed: bool = False) -> str:
    """Returns the id of the version that has the text, which may be the latest one already."""
    version = version_of(page, reason or Cause.REMOVAL.label, automatic=True)
    for pk, digest, _ in _latest(page.pk):
        if digest == version.digest and (not cause or policy.mark(versions_of(page.pk), pk, cause, excerpt)):
            return pk
    version.cause = Cause.PENDING if cause == Cause.WATCHED and not (reason or listed) else cause
    version.excerpt = excerpt
    insert(version)
    if version.cause != Cause.PENDING:
        retention.bound_after_commit(PageHistory(page.pk))
    return version.pk


def _settle(page_id: str, verdict: Verdict) -> None:
    versions = PageVersion.objects.filter(page=page_id)
    if verdict.cause == Cause.CORRECTIONS:
        pending = versions.filter(pk=verdict.version, cause=Cause.PENDING)
        pending.update(change_description=Cause.CORRECTIONS.label)
    policy.settle(versions, verdict)
    if verdict.cause:
        retention.bound_after_commit(PageHistory(page_id))
