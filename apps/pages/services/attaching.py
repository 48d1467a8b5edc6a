"""Which attachments a page holds."""

from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.attachments.access import visible_attachments
from apps.attachments.models import Attachment
from apps.attachments.references import referenced_ids
from apps.attachments.services import store
from apps.pages.models import Page, PageAttachment
from apps.pages.services.revisions import lock_page
from apps.workspaces.access import require_editor


def visible_links(actor: User) -> QuerySet[PageAttachment]:
    return PageAttachment.objects.filter(page__workspace__memberships__user=actor)


def attachments_of(page: Page) -> QuerySet[Attachment]:
    return Attachment.objects.filter(page_links__page=page).order_by("created_at")


def shown_in(page: Page) -> set[str]:
    return referenced_ids(page.content, page.cover)


def attach_file(*, actor: User, page: Page, file: File) -> Attachment:
    require_editor(actor, page.workspace_id)
    attachment = store(actor=actor, file=file)
    with transaction.atomic():
        attachment.save(force_insert=True)
        PageAttachment.objects.create(page=lock_page(page), attachment=attachment)
    return attachment


def adopt(*, actor: User, page: Page, attachment_ids: set[str]) -> None:
    """Let the page hold attachments that were pasted in from elsewhere, if the actor can see them."""
    if attachment_ids:
        seen = (
            visible_attachments(actor)
            .filter(pk__in=sorted(attachment_ids)[:10_000])
            .values_list("pk", flat=True)
        )
        links = [PageAttachment(page=page, attachment_id=pk) for pk in seen]
        PageAttachment.objects.bulk_create(links, ignore_conflicts=True)
