"""Which attachments a list holds. Whoever can open the list can read them."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.attachments.holding import Keeper, Text, readable
from apps.attachments.references import MARKER, referenced_ids
from apps.core.bulk import in_batches
from apps.lists.access import lists_of
from apps.lists.models import List, ListAttachment, Row
from apps.things.access import people_of


def visible_links(actor: User) -> QuerySet[ListAttachment]:
    return ListAttachment.objects.filter(list__in=lists_of(actor, trashed=None))


def hold_named(*, actor: User, table: List, written: Any, before: Any = None) -> None:
    """Those that the actor can read. What was there `before` may be from someone who cannot."""
    if ids := referenced_ids(written):
        link(table.pk, readable(actor, ids - referenced_ids(before)))


def link(list_id: str, attachment_ids: set[str]) -> None:
    links = [ListAttachment(list_id=list_id, attachment_id=pk) for pk in attachment_ids]
    ListAttachment.objects.bulk_create(links, ignore_conflicts=True, batch_size=500)


class ListKeeper(Keeper):
    def texts(self) -> Iterator[Text]:
        for table in in_batches(List.objects.filter(description__contains=MARKER)):
            yield Text(table.pk, (table.description,))
        for row in in_batches(Row.objects.filter(data__icontains=MARKER)):
            yield Text(row.list_id, (row.data,))

    def members(self, key: str) -> QuerySet[User]:
        return User.objects.filter(pk__in=people_of(f"/list/{key}"))

    def open_to(self, user_id: str, keys: list[str]) -> Iterable[Any]:
        return lists_of(user_id, trashed=None).filter(pk__in=keys).values_list("pk", flat=True)

    def linked(self, key: str) -> Iterable[str]:
        return ListAttachment.objects.filter(list=key).values_list("attachment", flat=True)

    def link_if_private(self, key: str, attachment_ids: set[str]) -> bool:
        link(key, attachment_ids)
        return True
