"""When a page's text goes into its history, and when it leaves."""

import hashlib
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from apps.core import jsontext, thinning
from apps.core.bulk import insert
from apps.core.prepared import Prepared
from apps.pages.models import UNTITLED, Page, PageVersion
from apps.richtext.document import Node, walk

PAUSE = timedelta(minutes=5)
LONG_SESSION = timedelta(minutes=30)
LARGE_CUT_BYTES = 2000
#: The writer of a text in which someone else's words have no version of their own yet.
SEVERAL_WRITERS = "several"


@Prepared
def _latest(page_id: str) -> QuerySet:
    newest_first = PageVersion.objects.filter(page=page_id).order_by("-created_at", "-id")
    return newest_first.values_list("digest", "created_at")[:1]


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
    blank = page.title == UNTITLED and all(
        node["type"] in ("doc", "paragraph") for node in walk(page.content)
    )
    version = version_of(page, reason, automatic=True)
    if not blank and all(version.digest != digest for digest, _ in _latest(page.pk)):
        insert(version)


def before_rewrite(page: Page, content: Node, writer: str, *, unseen: bool) -> str:
    """Call before the page's text changes. Returns the writer to record for the new text.

    `unseen` means that the writer may be replacing words that they never saw.
    """
    now = timezone.now()
    if page.writer != writer:
        # Two people who type at once take turns with every save, and would flood the history.
        if not unseen and page.versions.filter(writer=page.writer, created_at__gt=now - PAUSE).exists():
            return SEVERAL_WRITERS
        keep(page, "Before another writer’s change")
    elif now - page.updated_at > PAUSE:
        keep(page, "After a pause in editing")
    elif (size := len(jsontext.dumps(page.content))) - len(jsontext.dumps(content)) > max(
        size / 2, LARGE_CUT_BYTES
    ):
        keep(page, "Before a large deletion")
    elif now - page.created_at > LONG_SESSION and all(now - at >= LONG_SESSION for _, at in _latest(page.pk)):
        keep(page, "During a long session")
    return writer


def thin() -> None:
    thinning.thin(PageVersion.objects.filter(automatic=True), "page_id")
