"""No foreign key follows an address, so whatever deletes a thing for good calls `forget`.

It must: ids return with a backup, and a grant that was left over would then open the new thing.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from django.apps import apps
from django.db import transaction
from django.db.models import Exists, Model, OuterRef, QuerySet

from apps.core.bulk import batched
from apps.core.prepared import Prepared
from apps.things.access import facts_of
from apps.things.addresses import AddressField, key_of

#: For a model whose rows are things themselves, so that there is more to deleting them.
erasers: dict[type[Model], Callable[[QuerySet], object]] = {}


@cache
def _columns() -> list[tuple[type[Model], str]]:
    return [
        (model, field.name)
        for model in apps.get_models()
        for field in model._meta.fields
        if isinstance(field, AddressField)
    ]


def forget(addresses: Iterable[str]) -> None:
    """Delete the grants, comments, marks and all else that refers to these things."""
    _delete(addresses, _columns())


def end_sharing(addresses: Iterable[str]) -> None:
    """The same for things that have changed hands, but a model with `outlasts_sharing` keeps its rows."""
    _delete(addresses, [each for each in _columns() if not getattr(each[0], "outlasts_sharing", False)])


def _delete(addresses: Iterable[str], columns: list[tuple[type[Model], str]]) -> None:
    for some in batched(addresses, 2000):
        for model, column in columns:
            if found := [address for (address,) in _stored_among(model, column)(some)]:
                going = model._base_manager.filter(**{f"{column}__in": found})
                if erase := erasers.get(model):
                    erase(going)
                else:
                    going.delete()


@cache
def _stored_among(model: type[Model], column: str) -> Prepared[tuple[str]]:
    """Nothing refers to most of a long list's rows, and the ORM is slow to take thousands of values."""
    rows = model._base_manager.order_by()
    return Prepared(lambda some: rows.filter(**{f"{column}__in": some}).values_list(column).distinct())


def readdress(old: str, new: str) -> None:
    """All that refers to a thing follows it to a new address."""
    for model, column in _columns():
        model._base_manager.filter(**{column: old}).update(**{column: new})


def referred_to(kind: str, things: QuerySet) -> set[str]:
    """The addresses of those of these rows that anything refers to. For when there are too many to list."""
    return {
        address
        for model, column in _columns()
        for address in model._base_manager.filter(**{f"{column}__of_kind": kind})
        .alias(its_key=key_of(column, kind, things.model._meta.pk))
        .filter(Exists(things.filter(pk=OuterRef("its_key"))))
        .values_list(column, flat=True)
    }


def _orphans() -> list[str]:
    stored = {
        address
        for model, column in _columns()
        for address in model._base_manager.order_by().values_list(column, flat=True).distinct()
        if address
    }
    return sorted(stored - facts_of(stored).keys())


def problems() -> Iterator[str]:
    return (f"Something refers to {address}, which has gone" for address in _orphans())


def clear() -> None:
    for some in batched(_orphans()):
        with transaction.atomic():  # A restore may have brought one back meanwhile.
            forget(set(some) - facts_of(some).keys())
