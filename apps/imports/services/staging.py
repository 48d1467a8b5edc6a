"""Pages go in unseen, in short batches, and appear together.

Until then they are trashed with the import's id in place of a page's. The trash lists only pages that were
trashed with themselves, so no screen shows them, and restoring the top ones brings out the rest.
"""

import unicodedata

from django.db.models import QuerySet
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.core.errors import Forbidden, Invalid
from apps.imports.models import Import
from apps.imports.reading.drafting import Draft
from apps.imports.report import Report
from apps.jobs.kinds import StartingOver
from apps.lists.models import List
from apps.lists.services.lists import trash_list
from apps.pages.models import Page, PageAttachment, PageTag, Tag
from apps.pages.searching import index_pages
from apps.pages.services import attaching, inheritance, trash, tree
from apps.things.access import acting_owner
from apps.workspaces.access import require_editor


class Emptied(StartingOver):
    """Someone emptied the trash, and the unseen pages went with it."""


def _staged(job: Import) -> QuerySet[Page]:
    return Page.objects.filter(workspace_id=job.workspace_id, trashed_at__isnull=False, trashed_with=job.pk)


def _tops(job: Import) -> list[Page]:
    return list(_staged(job).filter(parent=None).defer("content").order_by("position"))


class Stage:
    """Each method needs a transaction."""

    def __init__(self, job: Import, report: Report) -> None:
        self.job, self.actor, self.report = job, job.owner, report
        self.first_id = ""
        #: Each tag's colour and pages. Tags cannot be hidden, so they are made last.
        self.tags: dict[str, tuple[str, set[str]]] = {}

    def _hold(self) -> None:
        require_editor(self.actor, self.job.workspace_id)
        tree.lock_tree(self.job.workspace_id)
        if self.first_id and not Page.objects.filter(pk=self.first_id).exists():
            raise Emptied

    def store_pages(self, drafts: list[Draft]) -> None:
        """Every imported page is written here."""
        self._hold()
        index_pages(pages := Page.objects.bulk_create(map(self._page, drafts)))
        files = {file for draft in drafts for file in draft.attachments}
        Attachment.objects.bulk_create(files, ignore_conflicts=True, batch_size=500)
        PageAttachment.objects.bulk_create(
            (
                PageAttachment(page_id=draft.id, attachment=file)
                for draft in drafts
                for file in draft.attachments
            ),
            batch_size=500,
        )
        for page, draft in zip(pages, drafts, strict=True):
            elsewhere = attaching.shown_in(page) - {file.pk for file in draft.attachments}
            attaching.adopt(actor=self.actor, page=page, attachment_ids=elsewhere)
            for name, color in draft.tags.items():
                self.tags.setdefault(unicodedata.normalize("NFC", name)[:100], (color, set()))[1].add(
                    draft.id
                )
        self.first_id = self.first_id or drafts[0].id
        self.report.counts["pages"] += len(drafts)

    def _page(self, draft: Draft) -> Page:
        return Page(
            pk=draft.id,
            workspace_id=self.job.workspace_id,
            parent_id=draft.ancestor_ids[-1] if draft.ancestor_ids else None,
            path="".join(f"{pk}/" for pk in draft.ancestor_ids),
            depth=len(draft.ancestor_ids),
            position=draft.position,
            created_by=self.actor,
            updated_by=self.actor,
            writer=f"import:{self.job.pk}",
            trashed_at=timezone.now(),
            trashed_with=self.job.pk,
            **draft.fields,
        )

    def publish(self) -> list[str]:
        """Gives the ids of the top pages."""
        self._hold()
        self._tag()
        tops = _tops(self.job)
        for page in tops:
            self._place(page)
            trash.restore_page(actor=self.actor, page=page)
        return [page.pk for page in tops]

    def _place(self, page: Page) -> None:
        workspace_id, parent_id = self.job.workspace_id, self.job.parent_id
        try:
            tree.place(
                page,
                tree.destination(self.actor, workspace_id, parent_id),
                tree.next_position(workspace_id, parent_id),
            )
        except (tree.UnknownParent, Forbidden, Invalid):
            self.report.warn(
                page.title, "the page chosen for it was removed or moved too deep, so it is at the top level"
            )
            tree.place(page, None, tree.next_position(workspace_id, None))
            if self.job.workspace.memberships.count() > 1:  # Its chosen parent may have been restricted.
                self.report.warn(page.title, "it is private, until you share it")
                inheritance.make_private(self.actor, [page.pk])
                inheritance.refresh(page)

    def _tag(self) -> None:
        new = (
            Tag(workspace_id=self.job.workspace_id, name=name, **({"color": color} if color else {}))
            for name, (color, _) in self.tags.items()
        )
        Tag.objects.bulk_create(new, ignore_conflicts=True, batch_size=500)
        ids = dict(Tag.objects.filter(workspace_id=self.job.workspace_id).values_list("name", "pk"))
        links = (
            PageTag(page_id=page, tag_id=ids[name])
            for name, (_, pages) in self.tags.items()
            for page in pages
        )
        PageTag.objects.bulk_create(links, batch_size=500)
        self.report.counts["tags"] = len(self.tags)


def discard_pages(job: Import) -> None:
    """As the workspace's owner, since the one who imported may have left it."""
    for page in _tops(job):
        trash.delete_page(actor=acting_owner(page.address), page=page)


def discard_lists(job: Import) -> None:
    """To the trash, since a list can be seen, and written in, as soon as it is whole."""
    for table in List.objects.filter(pk__in=job.list_ids, staged=False, trashed_at=None):
        trash_list(actor=job.owner, list_id=table.pk)
