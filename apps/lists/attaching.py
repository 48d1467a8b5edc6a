"""Only its owner can open a list, so it holds the attachments that it names for that person."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.attachments.holding import Keeper, Text, hold_personally
from apps.attachments.references import MARKER, referenced_ids
from apps.core.bulk import in_batches
from apps.lists.models import List, Row


def hold_named(table: List, values: Any) -> None:
    if ids := referenced_ids(values):
        hold_personally(actor=table.owner, kind="list", key=table.pk, attachment_ids=ids)


class ListKeeper(Keeper):
    def texts(self) -> Iterator[Text]:
        for table in in_batches(List.objects.filter(description__contains=MARKER)):
            yield Text(table.pk, (table.description,))
        for row in in_batches(Row.objects.filter(data__icontains=MARKER)):
            yield Text(row.list_id, (row.data,))

    def members(self, key: str) -> QuerySet[User]:
        return User.objects.filter(pk__in=List.objects.filter(pk=key).values("owner"))

    def open_to(self, user_id: str, keys: list[str]) -> Iterable[Any]:
        return List.objects.filter(pk__in=keys, owner=user_id).values_list("pk", flat=True)
