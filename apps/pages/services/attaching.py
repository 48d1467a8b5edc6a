"""Which attachments a page holds."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.files import File
from django.db import transaction
from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.attachments.holding import Keeper, Text, readable
from apps.attachments.models import Attachment
from apps.attachments.references import MARKER, referenced_ids
from apps.attachments.services import store
from apps.core.bulk import in_batches
from apps.links.access import link_to
from apps.pages.access import open_to, pages_of, require_editor
from apps.pages.models import Page, PageAttachment, PageVersion
from apps.pages.publishing.site import sites_above
from apps.pages.services.revisions import lock_page
from apps.things.access import people_of


def visible_links(actor: User) -> QuerySet[PageAttachment]:
    return PageAttachment.objects.filter(open_to(actor, through="page__"))


def attachments_of(page: Page) -> QuerySet[Attachment]:
    return Attachment.objects.filter(page_links__page=page).order_by("created_at")


def shown_in(page: Page) -> set[str]:
    return referenced_ids(page.content, page.cover, page.properties)


def attach_file(*, actor: User, page: Page, file: File) -> Attachment:
    require_editor(actor, page)
    attachment = store(actor=actor, file=file)
    with transaction.atomic():
        attachment.save(force_insert=True)
        PageAttachment.objects.create(page=lock_page(page), attachment=attachment)
    return attachment


def adopt(*, actor: User, page: Page, attachment_ids: set[str]) -> None:
    """Let the page hold attachments that were pasted in from elsewhere, if the actor can see them."""
    _link(page.pk, readable(actor, sorted(attachment_ids)[:10_000]))


def _link(page_id: str, attachment_ids: set[str]) -> None:
    links = [PageAttachment(page_id=page_id, attachment_id=pk) for pk in attachment_ids]
    PageAttachment.objects.bulk_create(links, ignore_conflicts=True, batch_size=500)


class PageKeeper(Keeper):
    def texts(self) -> Iterator[Text]:
        naming = Q(content__contains=MARKER) | Q(cover__contains=MARKER) | Q(properties__contains=MARKER)
        for page in in_batches(Page.objects.filter(naming), 20):
            yield Text(page.pk, (page.content, page.cover, page.properties))

    def past_texts(self) -> Iterator[Text]:
        return (Text(each.page_id, (each.content,)) for each in in_batches(PageVersion.objects.all(), 20))

    def members(self, key: str) -> QuerySet[User]:
        return User.objects.filter(pk__in=people_of(f"/page/{key}"))

    def open_to(self, user_id: str, keys: list[str]) -> Iterable[Any]:
        return pages_of(user_id).filter(pk__in=keys).values_list("pk", flat=True)

    def linked(self, key: str) -> Iterable[str]:
        return PageAttachment.objects.filter(page=key).values_list("attachment", flat=True)

    def link_if_private(self, key: str, attachment_ids: set[str]) -> bool:
        is_under_a_site = bool(sites_above(Page.objects.only("path").get(pk=key)))
        if private := link_to(f"/page/{key}") is None and not is_under_a_site:
            _link(key, attachment_ids)
        return private
