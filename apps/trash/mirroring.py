"""Keeps items in step with what a room says is in its trash."""

from collections.abc import Iterable, Iterator

from django.db import transaction
from django.db.models import QuerySet

from apps.core.bulk import batched
from apps.trash.kinds import trashables
from apps.trash.models import Item


def differences(listed: QuerySet[Item], expected: Iterable[Item]) -> tuple[list[Item], list[str]]:
    """Among the items of one kind: those that are missing, and the ids of those that should not be there."""
    stored = {(key, thing): pk for key, thing, pk in listed.values_list("key", "thing", "pk")}
    missing = [item for item in expected if not stored.pop((item.key, item.thing), None)]
    return missing, list(stored.values())


def mirror(listed: QuerySet[Item], expected: Iterable[Item]) -> None:
    missing, extra = differences(listed, expected)
    for some in batched(extra, 2000):
        Item.objects.filter(pk__in=some).delete()
    add(missing)


def add(items: list[Item]) -> None:
    for item in items:
        item.batch = item.pk
    Item.objects.bulk_create(items, batch_size=500)


def _comparable() -> Iterator[tuple[QuerySet[Item], Iterable[Item]]]:
    for name, kind in trashables().items():
        if (expected := kind.expected_items()) is not None:
            yield Item.objects.filter(type=name, purging=False), expected


def problems() -> Iterator[str]:
    for listed, expected in _comparable():
        missing, extra = differences(listed, expected)
        yield from (f"The trash does not list the {item.type} {item.key}" for item in missing)
        yield from (f"The trash's item {pk} lists nothing that is in it" for pk in extra)


@transaction.atomic
def repair() -> None:
    for listed, expected in _comparable():
        mirror(listed, expected)
