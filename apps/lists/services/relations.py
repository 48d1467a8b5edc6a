"""Keeps each link between two rows in the cells of both. Callers have locked the family."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from apps.core.bulk import batched
from apps.core.errors import Invalid
from apps.lists.columns import MOST_LINKS, Column
from apps.lists.computing.cells import RowSet
from apps.lists.computing.family import Family, Place
from apps.lists.models import Row, TrashedRow, row_title

#: A row of the relation's own list, and one of the other.
Link = tuple[str, str]


def relations_of(family: Family, list_id: str) -> list[Column]:
    return [column for key, column in family.columns[list_id].items() if family.twin((list_id, key))]


def mirror(working: RowSet, list_id: str, rows: Sequence[Row], before: Mapping[str, dict[str, Any]]) -> None:
    """Gives the other side the links that these rows have gained, and takes those that they have lost."""
    changes = []
    for column in relations_of(working.family, list_id):
        gained: list[Link] = []
        lost: list[Link] = []
        for row in rows:
            old, new = before.get(row.pk, {}).get(column.key, ()), row.data.get(column.key, ())
            if old != new:
                had, has = set(old), set(new)
                gained += [(row.pk, pk) for pk in new if pk not in had]
                lost += [(row.pk, pk) for pk in had - has]
        changes.append((column, gained, lost))
    for column, gained, lost in changes:
        _check_rows_exist(working, column, {pk for _, pk in gained})
        twin = (column.list_id, column.reverse)
        _change(working, twin, _reversed(gained), _reversed(lost))
        for place, ids in (((list_id, column.key), {a for a, _ in gained}), (twin, {b for _, b in gained})):
            _check_sizes(working, place, ids)


def _reversed(links: Iterable[Link]) -> list[Link]:
    return [(other, own) for own, other in links]


def _check_rows_exist(working: RowSet, column: Column, ids: set[str]) -> None:
    if missing := ids - {row.pk for row in working.load(column.list_id, ids)}:
        title = working.family.tables[column.list_id].title
        raise Invalid(f"Column {column}: “{title}” has no row with the id {min(missing)}", column=column.key)


def _check_sizes(working: RowSet, place: Place, row_ids: set[str]) -> None:
    for row in working.load(place[0], row_ids):
        if len(row.data.get(place[1], ())) > MOST_LINKS:
            title = row_title(working.family.tables[place[0]].fields, row.data)
            raise Invalid(f"“{title}” cannot be linked to more than {MOST_LINKS:,} rows in one column")


def _change(working: RowSet, place: Place, gained: Iterable[Link], lost: Iterable[Link]) -> None:
    """One side only."""
    more, fewer = _by_row(gained), _by_row(lost)
    for row in working.load(place[0], {*more, *fewer}):
        going = set(fewer.get(row.pk, ()))
        kept = [pk for pk in row.data.get(place[1], ()) if pk not in going]
        working.put(row, place[1], list(dict.fromkeys([*kept, *more.get(row.pk, ())])) or None)


def _by_row(links: Iterable[Link]) -> dict[str, list[str]]:
    ids = defaultdict(list)
    for own, other in links:
        ids[own].append(other)
    return ids


def unlink(working: RowSet, list_id: str, row_ids: Sequence[str]) -> None:
    """For rows on their way to the trash. They keep their own side, for `relink`."""
    going = set(row_ids)
    for column in relations_of(working.family, list_id):
        links = [(pk, row.pk) for row in working.load(list_id, going) for pk in row.data.get(column.key, ())]
        staying = [link for link in links if column.list_id != list_id or link[0] not in going]
        _change(working, (column.list_id, column.reverse), [], staying)


def relink(working: RowSet, list_id: str, rows: Sequence[Row]) -> None:
    """For rows that have left the trash, and are in `working`."""
    held = [
        (column, [(row.pk, pk) for row in rows for pk in row.data.get(column.key, ())])
        for column in relations_of(working.family, list_id)
    ]
    for column, links in held:
        _change(working, (list_id, column.key), [], links)
    for column, links in held:
        link(working, (list_id, column.key), links)


def link(working: RowSet, place: Place, links: Sequence[Link]) -> None:
    """A link with a row that is in the trash waits there, in that row's cell."""
    twin = (working.family[place].list_id, working.family[place].reverse)
    here = {row.pk for row in working.load(place[0], {own for own, _ in links})}
    there = {row.pk for row in working.load(twin[0], {other for _, other in links})}
    whole = [(own, other) for own, other in links if own in here and other in there]
    _change(working, place, whole, [])
    _change(working, twin, _reversed(whole), [])
    _keep_in_trash(working.family, place, [each for each in links if each[0] not in here])
    _keep_in_trash(working.family, twin, _reversed(each for each in links if each[1] not in there))


def _keep_in_trash(family: Family, place: Place, links: list[Link]) -> None:
    (list_id, key), ids = place, _by_row(links)
    for some in batched(ids):
        for row in TrashedRow.objects.filter(pk__in=some, deletion__list=list_id).prefetch_related(
            "deletion"
        ):
            then = next((field for field in row.deletion.fields if field["key"] == key), None)
            if then is None:
                row.deletion.fields.append(family[place].as_json())
                row.deletion.save(update_fields=["fields"])
            elif then.get("listId") != family[place].list_id:
                continue  # The key was another column's when the row was deleted.
            row.data[key] = list(dict.fromkeys([*row.data.get(key, ()), *ids[row.pk]]))
            row.save(update_fields=["data"])


def take_from_trashed_rows(place: Place, twin: Place) -> list[Link]:
    """For a relation that is being deleted: the links that rows in the trash have in it."""
    return [*_take(place), *_reversed(_take(twin))]


def _take(place: Place) -> list[Link]:
    list_id, key = place
    links = []
    for row in TrashedRow.objects.filter(deletion__list=list_id).prefetch_related("deletion"):
        if key in row.data and any(each["key"] == key and "listId" in each for each in row.deletion.fields):
            links += [(row.pk, pk) for pk in row.data.pop(key)]
            row.save(update_fields=["data"])
    return links
