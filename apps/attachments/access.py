"""Apps whose things can have attachments register here, and say who may read them."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.accounts.models import User
from apps.attachments.models import Attachment, PersonalLink
from apps.core.lookup import find


@dataclass(frozen=True)
class Holder:
    """Both give rows that have an `attachment` column."""

    links: Callable[[], QuerySet]
    visible_links: Callable[[User], QuerySet]


holders = [Holder(PersonalLink.objects.all, lambda actor: PersonalLink.objects.filter(user=actor))]


def _linked(links: list[QuerySet]) -> Q:
    return Q(*(Exists(rows.filter(attachment=OuterRef("pk"))) for rows in links), _connector=Q.OR)


def visible_attachments(actor: User) -> QuerySet[Attachment]:
    return Attachment.objects.filter(_linked([holder.visible_links(actor) for holder in holders]))


def access_attachment(actor: User, attachment_id: str) -> Attachment:
    return find(visible_attachments(actor), attachment_id, "Attachment")


def unheld_attachments() -> QuerySet[Attachment]:
    return Attachment.objects.exclude(_linked([holder.links() for holder in holders]))
