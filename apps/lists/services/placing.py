"""Puts rows before other rows.

Positions are whole numbers, and rows that were added at the end have none free between them. So the rows
around a place are spaced out when it needs that: beforehand and in short transactions, if they are many.
"""

import bisect
from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter

from django.db import transaction
from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.bulk import update_many
from apps.core.errors import Invalid
from apps.core.roles import Role
from apps.lists.access import access_list, locked_list
from apps.lists.columns import LARGEST_INTEGER
from apps.lists.models import List, Row, TrashedRow
from apps.lists.services.rows import Edit, Reading, Written, write_rows

#: A row's position and id, by which rows are in order.
Place = tuple[int, str]

UP, DOWN = 1, -1
#: Between rows that are spaced out where there is room; and the least that is worth moving rows for.
STEP, LEAST_STEP = 1024, 16
#: The rows that one transaction spaces out.
BATCH = 500
#: The different places that one request may name.
MOST_PLACES = 200
_END: Place = (LARGEST_INTEGER + 1, "")


def write_and_place(
    *,
    actor: User,
    list_id: str,
    edits: list[Edit],
    delete: list[str],
    reading: Reading,
    before: Mapping[int, str | None],
) -> Written:
    """`before` has, by an edit's index, the row that its row then goes before. None is last."""
    runs = [(target, [at for at, _ in run]) for target, run in groupby(before.items(), key=itemgetter(1))]
    if len(runs) > MOST_PLACES:
        raise Invalid(f"before: One request cannot put rows in more than {MOST_PLACES} places")
    for target in filter(None, dict.fromkeys(before.values())):
        _make_room(actor, list_id, target)
    with transaction.atomic():
        written = write_rows(actor=actor, list_id=list_id, edits=edits, delete=delete, reading=reading)
        moved: dict[str, int] = {}
        for target, indexes in runs:
            row_ids = dict.fromkeys(written.rows[at].pk for at in indexes)
            moved |= _place(written.table, [pk for pk in row_ids if pk != target], target)
    for row in written.rows:
        row.position = moved.get(row.pk, row.position)
    return written


def _place_of(table: List, row_id: str) -> Place | None:
    """A row that someone has deleted meanwhile still marks a place."""
    found = table.rows.filter(pk=row_id).values_list("position", "id").first()
    return (
        found
        or TrashedRow.objects.filter(pk=row_id, deletion__list=table).values_list("position", "id").first()
    )


def _from(table: List, place: Place, direction: int) -> QuerySet:
    """The places of the rows from this one up, or of those below it, nearest first."""
    position, row_id = place
    if direction == UP:
        rows = table.rows.filter(Q(position__gt=position) | Q(pk__gte=row_id), position__gte=position)
        return rows.order_by("position", "id").values_list("position", "id")
    rows = table.rows.filter(Q(position__lt=position) | Q(pk__lt=row_id), position__lte=position)
    return rows.order_by("-position", "-id").values_list("position", "id")


def _place(table: List, row_ids: list[str], target: str | None) -> dict[str, int]:
    """Returns the new positions. It takes in more neighbours until there is room."""
    if not (place := _place_of(table, target) if target else _END):
        raise Invalid(f"before: The list has no row with the id {target}")
    moving, width = set(row_ids), 0
    while row_ids:
        below, above = (
            [each for each in _from(table, place, side)[: width + len(moving) + 1] if each[1] not in moving]
            for side in (DOWN, UP)
        )
        low, high = (side[width][0] if len(side) > width else None for side in (below, above))
        below, above = below[:width][::-1], above[:width]
        order = [*(pk for _, pk in below), *row_ids, *(pk for _, pk in above)]
        if positions := _spaced(low, high, len(order), LEAST_STEP if width else 1):
            new = dict(zip(order, positions, strict=True))
            _move(table, new, [*below, *above], low, high)
            return new
        width = width * 4 or 1
    return {}


def _spaced(low: int | None, high: int | None, count: int, least: int) -> range | None:
    """Evenly between two positions, if there is room. None is an end of the list."""
    span = STEP * (count + 1)
    if low is None:
        high = span if high is None else high
        low = max(high - span, -LARGEST_INTEGER - 1)
    elif high is None:
        high = min(low + span, LARGEST_INTEGER + 1)
    step = (high - low) // (count + 1)
    return range(low + step, low + step * (count + 1), step) if step >= least else None


def _move(table: List, new: dict[str, int], were: Sequence[Place], low: int | None, high: int | None) -> None:
    """`were` are the old places of the rows that keep their order. So do the trashed rows among them."""
    update_many(Row, ["position", "revision"], [(at, table.revision, pk) for pk, at in new.items()])
    if not were:
        return
    bounds = {name: at for name, at in (("position__gt", low), ("position__lt", high)) if at is not None}
    trashed = TrashedRow.objects.filter(deletion__list=table, **bounds).order_by("position", "id")
    floors = [new[were[0][1]] - LEAST_STEP, *(new[pk] for _, pk in were)]
    updates = []
    for gap, places in groupby(trashed.values_list("position", "id"), lambda each: bisect.bisect(were, each)):
        updates += [(floors[gap] + min(n, LEAST_STEP - 1), pk) for n, (_, pk) in enumerate(places, start=1)]
    update_many(TrashedRow, ["position"], updates)


def _make_room(actor: User, list_id: str, target: str) -> None:
    """Spaces out the rows between a crowded place and the nearer end of the list, from that end inwards.

    No step changes their order, so others can read and write between steps.
    """
    table = access_list(actor, list_id, Role.EDITOR)
    if not (place := _place_of(table, target)) or not _is_crowded(table, place):
        return
    below = _from(table, place, DOWN).count()
    direction, count = (DOWN, below) if 2 * below < table.row_count else (UP, table.row_count - below)
    outermost = _from(table, place, direction).reverse().first() or place
    edge: int | None = direction * min(direction * outermost[0] + STEP * (count + 1), LARGEST_INTEGER)
    while edge is not None:
        edge = _space_out(actor, list_id, target, direction, edge)


def _is_crowded(table: List, place: Place) -> bool:
    sides = [list(_from(table, place, side)[: BATCH // 2]) for side in (DOWN, UP)]
    if any(len(side) < BATCH // 2 for side in sides):
        return False
    below, above = sides
    return above[0][0] - below[0][0] < 2 and above[-1][0] - below[-1][0] < 2 * LEAST_STEP * BATCH


@transaction.atomic
def _space_out(actor: User, list_id: str, target: str, direction: int, edge: int) -> int | None:
    """Moves the rows that are next inside `edge` up to it. Returns the new edge, if there are more."""
    table = locked_list(actor, list_id, Role.EDITOR)
    if not (place := _place_of(table, target)):
        return None
    inside = {"position__lt" if direction == UP else "position__gt": edge}
    were = list(_from(table, place, direction).filter(**inside).reverse()[: BATCH + 1])
    has_more = len(were) > BATCH
    inner = were.pop() if has_more else _from(table, place, -direction).first()
    last = edge - direction * STEP * len(were)
    if not were or not inner or direction * (last - inner[0]) < STEP:
        return None
    table.revision += 1
    table.save(update_fields=["revision"])
    new = {pk: edge - direction * STEP * n for n, (_, pk) in enumerate(were, start=1)}
    _move(table, new, sorted(were), *sorted([inner[0], edge]))
    return last if has_more else None
