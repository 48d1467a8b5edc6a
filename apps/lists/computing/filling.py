"""Fills in whole columns, in turns short enough for others to write between them.

What is left to do is stored with each list, so that anyone can take the next turn, and a crash loses one.
A write meanwhile computes its own rows as ever. If it read a cell that was not filled in yet, then what
it computed is not filled in either: a column starts again whenever one that it draws on does.
"""

import time
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone

from apps.core.nudging import nudge_worker
from apps.lists import live
from apps.lists.columns import Column
from apps.lists.computing.cells import RowSet
from apps.lists.computing.family import Family, Place, with_relatives
from apps.lists.formulas import parsing
from apps.lists.locks import lock_family
from apps.lists.models import List, Row

TURN_SECONDS = 0.025
#: A step's weight is its rows, and the related rows that they read. A turn's steps double from the first.
FIRST_STEP, LONGEST_STEP = 32, 256
#: Each event makes every open screen fetch its rows again.
SECONDS_BETWEEN_EVENTS = 0.7
TASK = "apps.lists.tasks.fill_columns"
STATE = ["fields", "unfinished", "compute_at", "revision"]


def progress_of(table: List) -> dict[str, Any] | None:
    if not table.unfinished:
        return None
    done = [min(state["done"], table.row_count) for state in table.unfinished.values()]
    return {"keys": list(table.unfinished), "done": sum(done) // len(done), "total": table.row_count}


def restart(before: Family, after: Family, rewritten: Iterable[Place] = ()) -> set[str]:
    """After a change of columns, notes which must be filled in again. Returns the lists that need saving."""
    set_today(after)
    derived = [place for place in after.places() if _is_derived(after, place)]
    stale = {place for place in derived if _definition(before, place) != _definition(after, place)}
    stale |= after.dependents([*stale, *rewritten])
    touched = set()
    for list_id, table in after.tables.items():
        was = (table.fields, table.unfinished, table.compute_at)
        table.fields = [column.as_json() for column in after.columns[list_id].values()]
        keys = [key for home, key in derived if home == list_id]
        table.unfinished = {key: table.unfinished[key] for key in keys if key in table.unfinished} | {
            key: {"after": "", "done": 0, "sources": _sources(before, after, (list_id, key))}
            for key in keys
            if (list_id, key) in stale
        }
        table.compute_at = _next_time(table)
        if was != (table.fields, table.unfinished, table.compute_at):
            touched.add(list_id)
    return touched


def _is_derived(family: Family, place: Place) -> bool:
    return place in family.recipes or (family[place].type == "relation" and not family.twin(place))


def _definition(family: Family, place: Place) -> object:
    if place not in family or not (recipe := family.recipes.get(place)):
        return place in family and (family[place].type, family.twin(place))
    column = family[place]
    own = (column.type, column.formula, column.today, column.time_zone, column.function, column.result)
    types = [family[need].value_type for need in recipe.needs if need in family]
    return own, recipe.needs, types, recipe.input_types, bool(recipe.problem)


def _sources(before: Family, after: Family, place: Place) -> list[str]:
    return sorted({*before.sources.get(place, ()), *after.sources.get(place, ())})


def _day_in(column: Column) -> date:
    return timezone.now().astimezone(ZoneInfo(column.time_zone or "UTC")).date()


def set_today(family: Family) -> None:
    for place in family.recipes:
        column = family[place]
        column.today = _day_in(column).isoformat() if parsing.TODAY in parsing.keys_in(column.formula) else ""


def _next_time(table: List) -> datetime | None:
    if table.unfinished:
        return min(filter(None, [table.compute_at, timezone.now()]))
    midnights = [
        datetime.fromisoformat(column.today).replace(tzinfo=ZoneInfo(column.time_zone or "UTC"))
        + timedelta(1)
        for column in table.columns().values()
        if column.today
    ]
    return min(midnights, default=None)


def save_lists(family: Family, list_ids: Iterable[str], *, announce: bool = True) -> None:
    """Those that changed because another did, which is nobody's edit of them."""
    for list_id in list_ids:
        table = family.tables[list_id]
        table.revision += 1
        table.save(update_fields=STATE)
        if announce:
            live.announce_content(table)


def begin(family: Family) -> None:
    """Takes a turn in the caller's transaction, once the lists are saved. The worker does the rest."""
    save_lists(family, _take_turn(family))
    for table in family.tables.values():
        if table.unfinished:
            nudge_worker(TASK, table.pk)


def fill(list_id: str, seconds: float = float("inf")) -> bool:
    """Of the list and its relatives. Returns whether they are finished."""
    start = announced_at = time.monotonic()
    unannounced: set[str] = set()
    while True:
        with transaction.atomic():
            lock_family(list_id)
            family, touched = _up_to_date(list_id)
            save_lists(family, touched := touched | _take_turn(family), announce=False)
            unannounced |= touched
            is_finished = not any(table.unfinished for table in family.tables.values())
            is_last = is_finished or time.monotonic() - start > seconds
            if is_last or time.monotonic() - announced_at > SECONDS_BETWEEN_EVENTS:
                for pk in unannounced & family.tables.keys():
                    live.announce_content(family.tables[pk])
                announced_at, unannounced = time.monotonic(), set()
        if is_last:
            return is_finished


def _up_to_date(list_id: str) -> tuple[Family, set[str]]:
    """Starts the formulas again for which it is another day, and any that a restore left unsettled."""
    before = Family(with_relatives([], [list_id]))
    after = Family(before.tables)
    return after, restart(before, after)


def _take_turn(family: Family) -> set[str]:
    start, weight, touched = time.monotonic(), FIRST_STEP, set()
    spent = 0
    while places := _next_columns(family):
        if spent >= FIRST_STEP and time.monotonic() - start > TURN_SECONDS:
            break
        spent += _step(family, places, weight)
        touched.add(places[0][0])
        weight = min(weight * 2, LONGEST_STEP)
    return touched


def _next_columns(family: Family) -> list[Place]:
    """Those of one list at the lowest level, each after what it needs."""
    waiting = [(pk, key) for pk, table in family.tables.items() for key in table.unfinished]
    if not waiting:
        return []
    order = {place: number for number, place in enumerate(family.recipes)}

    def stage(place: Place) -> tuple[int, str]:
        return family.recipes[place].level if place in order else 0, place[0]

    first = min(map(stage, waiting))
    return sorted((place for place in waiting if stage(place) == first), key=lambda each: order.get(each, -1))


def _step(family: Family, places: list[Place], weight: int) -> int:
    table = family.tables[places[0][0]]
    states = {key: table.unfinished[key] for _, key in places}
    after, done = min((state["after"], state["done"]) for state in states.values())
    found = list(Row.objects.filter(list=table, pk__gt=after).order_by("pk")[:weight])
    relations = [family[place].relation for place in places if family[place].function not in ("", "count")]
    rows, spent = [], 0
    for row in found:
        if spent >= weight:
            break
        rows.append(row)
        spent += 1 + sum(len(row.data.get(key, ())) for key in relations if family.twin((table.pk, key)))
    working = RowSet(family)
    working.include(rows)
    for place in places:
        working.compute(place, [row for row in rows if row.pk > states[place[1]]["after"]])
    working.save()
    for key, state in states.items():
        if len(rows) == len(found) < weight:
            del table.unfinished[key]
        elif rows[-1].pk > state["after"]:
            state.update(after=rows[-1].pk, done=done + len(rows))
    table.compute_at = _next_time(table)
    return spent


def due() -> list[str]:
    return list(List.objects.filter(compute_at__lte=timezone.now()).values_list("pk", flat=True))
