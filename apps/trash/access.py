"""Which items a person may see, restore and purge. Each kind answers for its own."""

from collections.abc import Callable, Collection
from operator import attrgetter

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.lookup import find
from apps.trash.kinds import Trashable, trashables
from apps.trash.models import Item

#: Gives the role that a kind asks for.
Need = Callable[[Trashable], str]
SEE: Need = attrgetter("seen_by")
RESTORE: Need = attrgetter("restored_by")
PURGE: Need = attrgetter("purged_by")


def items_of(actor: User, need: Need = SEE, types: Collection[str] | None = None) -> QuerySet[Item]:
    allowed = Q(pk__in=[])
    for name, kind in trashables().items():
        if types is None or name in types:
            allowed |= Q(type=name) & kind.items_open_to(actor, need(kind))
    return Item.objects.filter(allowed, purging=False)


def access_item(actor: User, item_id: str) -> Item:
    return find(items_of(actor), item_id, "Item")
