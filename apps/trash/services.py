import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.bulk import batched
from apps.core.errors import AppError, Forbidden, NotFound
from apps.core.nudging import nudge_worker
from apps.things import live
from apps.trash.access import PURGE, RESTORE, Need, items_of
from apps.trash.kinds import Restored, Trashable, trashables
from apps.trash.models import Item

logger = logging.getLogger(__name__)


def put(actor: User | None, item: Item, *, batch: str = "") -> Item:
    """Lists something that the caller has checked its actor for, and hides in the same transaction."""
    return put_all(actor, [item], batch=batch)[0]


def put_all(actor: User | None, items: list[Item], *, batch: str = "") -> list[Item]:
    """One Undo brings them all back. Work of several transactions names a `batch`, such as its job's id."""
    for item in items:
        item.trashed_by, item.batch = actor, batch or items[0].pk
    Item.objects.bulk_create(items, batch_size=500)
    for address in {item.thing for item in items}:
        live.announce(address)
    return items


def drop(type: str, keys: Iterable[str]) -> None:
    """Unlists what a room has restored or purged by itself."""
    for some in batched(keys, 2000):
        Item.objects.filter(type=type, key__in=some).delete()


def restore(*, actor: User, item: Item) -> Restored:
    return restore_together(actor=actor, items=[item])[0]


@transaction.atomic
def restore_together(*, actor: User, items: list[Item]) -> list[Restored]:
    """All of them, or none."""
    restored = []
    for kind, some in _alike(items):
        _hold_all(actor, RESTORE, kind, some, "restore it")
        restored += kind.restore_all(actor, some)
        for part in batched(some, 2000):
            _rows(part).delete()
        _record("trash.restored", actor, some)
        live.announce(some[0].thing)
    return restored


@transaction.atomic
def purge(*, actor: User, item: Item) -> None:
    kind = trashables()[item.type]
    _hold_all(actor, PURGE, kind, [item], "delete it for good")
    _purge(actor, kind, [item])


def empty(*, actor: User, items: QuerySet[Item]) -> int:
    """Purges those of them that the actor may, in short transactions. Gives how many have gone."""
    going = list(items.filter(pk__in=items_of(actor, PURGE)).order_by("trashed_at", "pk"))
    for kind, alike in _alike(going):
        for some in batched(alike):
            with transaction.atomic():
                _purge(actor, kind, _held(kind, some, items_of(actor, PURGE, [kind.name])))
    return len(going)


def purge_unasked(items: Iterable[Item]) -> None:
    """For expiry, and for operators."""
    for kind, alike in _alike(items):
        for some in batched(alike):
            with transaction.atomic():
                _purge(None, kind, _held(kind, some, Item.objects.filter(purging=False)))


def expire() -> None:
    for name, kind in trashables().items():
        if (kept := kind.kept_for()) is not None:
            purge_unasked(Item.objects.filter(type=name, trashed_at__lt=timezone.now() - kept))


def finish_purges() -> None:
    for item in list(Item.objects.filter(purging=True, type__in=trashables())):
        try:
            trashables()[item.type].purge(None, item)
        except (OSError, AppError):
            logger.exception("The trash's item %s is not purged yet", item.pk)
        else:
            _rows([item]).delete()


def _alike(items: Iterable[Item]) -> Iterator[tuple[Trashable, list[Item]]]:
    groups = defaultdict(list)
    for item in items:
        groups[item.type, item.thing].append(item)
    return ((trashables()[name], some) for (name, _), some in groups.items())


def _rows(items: list[Item]) -> QuerySet[Item]:
    return Item.objects.filter(pk__in=[item.pk for item in items])


def _held(kind: Trashable, items: list[Item], allowed: QuerySet[Item]) -> list[Item]:
    """Those that are still there, and allowed, once it is our turn."""
    try:
        kind.hold(items[0])
    except NotFound:
        return []
    left: set[str] = set()
    for some in batched([item.pk for item in items], 2000):
        left.update(allowed.filter(pk__in=some).select_for_update(of=["self"]).values_list("pk", flat=True))
    return [item for item in items if item.pk in left]


def _hold_all(actor: User, need: Need, kind: Trashable, items: list[Item], what: str) -> None:
    if len(_held(kind, items, items_of(actor, need, [kind.name]))) < len(items):
        if _rows(items[:2000]).filter(purging=False).count() < len(items[:2000]):
            raise NotFound("Item not found")
        raise Forbidden(f"Only an {need(kind)} can {what}")


def _purge(actor: User | None, kind: Trashable, items: list[Item]) -> None:
    if not items:
        return
    live.announce(items[0].thing)
    _record("trash.purged", actor, items)
    if kind.purges_slowly:
        _rows(items).update(purging=True)
        nudge_worker("apps.trash.tasks.finish_purges")
    else:
        kind.purge_all(actor, items)
        _rows(items).delete()


def _record(action: str, actor: User | None, items: list[Item]) -> None:
    record(action, actor, items[0], type=items[0].type, thing=items[0].thing, items=len(items))
