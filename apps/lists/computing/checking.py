"""For `scrivenry verify`: each link is on both sides, and each computed cell follows from the rest."""

from collections import Counter
from collections.abc import Iterator

from django.db import transaction
from django.db.models import Q

from apps.core.bulk import batched
from apps.lists.computing import filling
from apps.lists.computing.cells import RowSet, same
from apps.lists.computing.family import RELATED_MARK, Family, Place, with_relatives
from apps.lists.locks import lock_family
from apps.lists.models import List, Row

BATCH = 200


def problems() -> Iterator[str]:
    for list_id in _lists():
        wrong: Counter[str] = Counter()
        for some in _batches(list_id):
            with transaction.atomic():
                working, rows = _locked(list_id, some)
                wrong.update(_faults(working, list_id, rows))
        for what, count in wrong.items():
            yield f"In the list {list_id}, {count:,} cell{'s' * (count != 1)} of {what}"


def repair() -> None:
    """A link that only one side has is given to the other, and then all is computed again."""
    for list_id in (lists := _lists()):
        for some in _batches(list_id):
            with transaction.atomic():
                working, rows = _locked(list_id, some)
                _mend_links(working, list_id, rows)
                filling.save_lists(working.family, working.save())
    for list_id in lists:
        with transaction.atomic():
            lock_family(list_id)
            compute_again(list_id)
        filling.fill(list_id)


def compute_again(list_id: str) -> Family:
    """Notes that all of the list's computed cells are to be, and those that draw on them."""
    tables = with_relatives([], [list_id])
    before = Family({pk: table for pk, table in tables.items() if pk != list_id})
    after = Family(tables)
    filling.save_lists(after, filling.restart(before, after))
    return after


def _lists() -> list[str]:
    derived = List.objects.filter(Q(fields__contains='"result"') | Q(fields__contains=RELATED_MARK))
    return list(derived.order_by("pk").values_list("pk", flat=True))


def _batches(list_id: str) -> Iterator[list[str]]:
    return batched(list(Row.objects.filter(list=list_id).values_list("pk", flat=True)), BATCH)


def _locked(list_id: str, row_ids: list[str]) -> tuple[RowSet, list[Row]]:
    lock_family(list_id)
    working = RowSet(Family(with_relatives([], [list_id])))
    return working, working.load(list_id, row_ids)


def _faults(working: RowSet, list_id: str, rows: list[Row]) -> Iterator[str]:
    """If each cell follows from those that it reads, all equal a computation from nothing."""
    family = working.family
    for key, column in family.columns.get(list_id, {}).items():
        place = (list_id, key)
        if key in family.tables[list_id].unfinished:
            continue
        if family.twin(place):
            yield from (f"{column} link one way only" for row in rows if _one_sided(working, place, row))
        elif column.is_computed or column.type == "relation":
            for row, value in zip(rows, working.values(place, rows), strict=True):
                if not same(row.data.get(key), value):
                    yield f"{column} differ from what is computed"


def _one_sided(working: RowSet, place: Place, row: Row) -> list[str]:
    column, ids = working.family[place], row.data.get(place[1], [])
    mutual = {
        each.pk for each in working.load(column.list_id, ids) if row.pk in each.data.get(column.reverse, ())
    }
    return [pk for pk in ids if pk not in mutual]


def _mend_links(working: RowSet, list_id: str, rows: list[Row]) -> None:
    for key, column in working.family.columns.get(list_id, {}).items():
        for row in rows if working.family.twin((list_id, key)) else ():
            for other in working.load(column.list_id, _one_sided(working, (list_id, key), row)):
                working.put(other, column.reverse, [*other.data.get(column.reverse, ()), row.pk])
            there = working.load(column.list_id, row.data.get(key, ()))
            working.put(row, key, [other.pk for other in there] or None)
