"""Items as one reader sees them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from apps.accounts.models import User
from apps.trash.access import PURGE, RESTORE, Need, items_of
from apps.trash.kinds import Trashable, trashables
from apps.trash.models import Item

NEWEST_FIRST = "-trashed_at"


@dataclass
class Shown:
    item: Item
    kind: Trashable
    place: list[str]
    can_restore: bool
    can_delete: bool

    @property
    def expires_at(self) -> datetime | None:
        kept = self.kind.kept_for()
        return None if kept is None else self.item.trashed_at + kept


def shown(actor: User, items: list[Item]) -> list[Shown]:
    kinds = {item.type: trashables()[item.type] for item in items}
    places: dict[str, list[str]] = {}
    for name, kind in kinds.items():
        places |= kind.places(actor, [item for item in items if item.type == name])

    def allowed(need: Need) -> Collection[str]:
        found = items_of(actor, need, kinds).filter(pk__in=[item.pk for item in items])
        return set(found.values_list("pk", flat=True))

    restorable, purgeable = allowed(RESTORE), allowed(PURGE)
    return [
        Shown(item, kinds[item.type], places.get(item.pk, []), item.pk in restorable, item.pk in purgeable)
        for item in items
    ]
