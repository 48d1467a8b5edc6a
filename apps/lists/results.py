"""The ids of a selection's rows in order, with their totals.

Working one out reads every row of the list. So each process keeps those of long lists, and at each use brings
one up to date from the rows that have been written or removed since.
"""

import bisect
import marshal
import threading
from collections import OrderedDict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.db.models import Case, Expression, QuerySet, When, lookups

from apps.accounts.models import User
from apps.core.bulk import batched
from apps.lists.columns import Column
from apps.lists.expressions import Cell
from apps.lists.listening import Event
from apps.lists.models import List, RowRemoval
from apps.lists.querying import Selection
from apps.lists.totals import Total

#: A shorter list is read anew each time.
FEWEST_ROWS_KEPT = 1000
#: What one process keeps in all.
MOST_BYTES = 64 * 2**20
MOST_KEPT = 200
#: Past either of these, a result is worked out anew.
MOST_CHANGES = 500
MOST_REVISIONS_BEHIND = 5000
MOST_GROUPS = 1000
#: An id, and a space before it.
_ID_WIDTH = 27
#: What Python spends on a `bytes` in a list, and on a `Total`.
_ENTRY_BYTES, _TOTAL_BYTES = 48, 400
#: Stands for all the rows, where a group's value would.
_ALL = ...


def on_rows(actor: User | None, table: List, event: Event, row_ids: list[str]) -> None:
    if event == "trashed":
        note_removal(table, table.revision + 1, row_ids)


def note_removal(table: List, revision: int, row_ids: Sequence[str] | None) -> None:
    """For whatever takes rows out of a list that it has locked. None is any of them."""
    named = list(row_ids) if row_ids is not None and len(row_ids) <= MOST_CHANGES else None
    RowRemoval.objects.filter(list=table, revision__lt=revision - MOST_REVISIONS_BEHIND).delete()
    RowRemoval.objects.create(list=table, revision=revision, row_ids=named)


class Group(NamedTuple):
    #: As the database gave it: an array is JSON text.
    value: Any
    rows: int
    totals: list[Any]


class Result:
    """An entry is a row's ranks and then its totalled cells. Packed, it takes a third of the memory."""

    def __init__(self, descending: list[bool], functions: list[str], *, grouped: bool) -> None:
        self.descending, self.functions, self.grouped = descending, ["count", *functions], grouped
        self.lock = threading.Lock()
        #: It has every change up to this one of its list, and perhaps later ones.
        self.revision: int | None = None
        self._clear()

    def _clear(self) -> None:
        self._entries: list[bytes] = []
        self._ids = bytearray()
        self._packed = 0
        #: By group. Each is worked out when it is first asked for.
        self._totals: dict[Any, list[Total]] = {}

    def __len__(self) -> int:
        return len(self._entries)

    @property
    def size(self) -> int:
        totals = len(self._totals) * len(self.functions) * _TOTAL_BYTES
        return self._packed + len(self) * (_ENTRY_BYTES + _ID_WIDTH) + totals

    def ids(self, start: int, end: int) -> list[str]:
        return self._ids[start * _ID_WIDTH : end * _ID_WIDTH].decode().split()

    def totals(self) -> list[Any]:
        return [total.value() for total in self._totals_of(_ALL, 0)[1:]]

    def groups(self) -> list[Group]:
        found: list[Group] = []
        start = 0
        while self.grouped and start < len(self) and len(found) < MOST_GROUPS:
            value = self._entry(start)[1]
            rows, *totals = (total.value() for total in self._totals_of(value, start))
            found.append(Group(value, rows, totals))
            start += rows
        return found

    def _entry(self, index: int) -> tuple[Any, ...]:
        return marshal.loads(self._entries[index])

    def _totals_of(self, group: Any, start: int) -> list[Total]:
        if group not in self._totals:
            end = len(self)
            if group is not _ALL:
                end = bisect.bisect(range(end), False, start, key=lambda at: self._entry(at)[1] != group)
            totals = [Total(function) for function in self.functions]
            for some in batched(map(marshal.loads, self._entries[start:end]), 5000):
                for at, total in enumerate(totals, start=len(self.descending) - 1):
                    total.add([entry[at] for entry in some])
            self._totals[group] = totals
        return self._totals[group]

    def bring_up_to(self, table: List, ordered: QuerySet) -> None:
        """`ordered` gives each row's id and then its entry."""
        if self.revision is not None and self.revision >= table.revision:
            return
        stale = self._stale_ids(table)
        self.revision = None  # In case this is cut short.
        if stale is None:
            self._read(ordered)
        else:
            fresh = {row[0]: row[1:] for row in ordered.order_by().filter(pk__in=stale)}
            for row_id in stale:
                self._replace(row_id, fresh.get(row_id))
        self.revision = table.revision

    def _stale_ids(self, table: List) -> set[str] | None:
        if self.revision is None or table.revision - self.revision > MOST_REVISIONS_BEHIND:
            return None
        later = {"list": table.pk, "revision__gt": self.revision}
        # Without the order, PostgreSQL may scan the table in the hope of reaching the limit soon.
        written = table.rows.filter(**later).order_by("revision")
        stale = set(written.values_list("pk", flat=True)[: MOST_CHANGES + 1])
        for row_ids in RowRemoval.objects.filter(**later).values_list("row_ids", flat=True)[
            : MOST_CHANGES + 1
        ]:
            if row_ids is None:
                return None
            stale.update(row_ids)
        return stale if len(stale) <= MOST_CHANGES else None

    def _read(self, ordered: QuerySet) -> None:
        self._clear()
        for some in batched(ordered.iterator(5000), 5000):
            self._ids += "".join([f" {row[0]}" for row in some]).encode()
            self._entries += [marshal.dumps(row[1:]) for row in some]
        self._packed = sum(map(len, self._entries))

    def _replace(self, row_id: str, new: tuple[Any, ...] | None) -> None:
        key, old = f" {row_id}".encode(), None
        if (at := self._ids.find(key)) >= 0:
            old = self._entry(at // _ID_WIDTH)
            if old == new:
                return
            self._packed -= len(self._entries.pop(at // _ID_WIDTH))
            del self._ids[at : at + _ID_WIDTH]
        if new:
            index = bisect.bisect(
                range(len(self)), False, key=lambda other: self._is_after(other, new, row_id)
            )
            self._entries.insert(index, marshal.dumps(new))
            self._ids[index * _ID_WIDTH : index * _ID_WIDTH] = key
            self._packed += len(self._entries[index])
        self._retotal(self._counted(old), self._counted(new))

    def _is_after(self, index: int, entry: tuple[Any, ...], row_id: str) -> bool:
        for theirs, ours, descending in zip(self._entry(index), entry, self.descending, strict=False):
            if theirs != ours:
                return theirs is None or (ours is not None and (theirs > ours) != descending)
        return (self.ids(index, index + 1)[0] > row_id) != self.descending[-1]

    def _counted(self, entry: tuple[Any, ...] | None) -> dict[Any, tuple[Any, ...]]:
        """The groups that an entry counts in, each with its cells. Its position stands for the row itself."""
        if not entry:
            return {}
        return dict.fromkeys([_ALL, entry[1]] if self.grouped else [_ALL], entry[len(self.descending) - 1 :])

    def _retotal(self, old: dict[Any, tuple[Any, ...]], new: dict[Any, tuple[Any, ...]]) -> None:
        for group in (old.keys() | new.keys()) & self._totals.keys():
            is_known = True
            for at, total in enumerate(self._totals[group]):
                if group in old and group in new and old[group][at] == new[group][at]:
                    continue
                if group in new:
                    total.add([new[group][at]])
                if group in old:
                    is_known &= total.remove(old[group][at])
            if not is_known or not self._totals[group][0].count:
                del self._totals[group]


_kept: OrderedDict[Hashable, Result] = OrderedDict()
_keeping = threading.Lock()


@contextmanager
def result_of(selection: Selection) -> Iterator[Result]:
    """Not for use in a transaction that writes: what it learnt there might be rolled back."""
    table, totals = selection.table, selection.view["totals"]
    cells = [_totalled(selection.columns[key], function) for key, function in totals.items()]
    values = {
        f"value_{n}": each for n, each in enumerate([*(rank.value for rank in selection.ranks), *cells])
    }
    descending = [rank.descending for rank in selection.ranks]
    ordered = selection.rows().annotate(**values).values_list("pk", *values)
    result = Result(descending, list(totals.values()), grouped=selection.group is not None)
    if table.row_count >= FEWEST_ROWS_KEPT:
        # Apart from rows and names, the statement has all that matters, such as who asks and today's date.
        key = (
            repr(ordered.query.sql_with_params()),
            *result.functions,
            result.grouped,
            selection.asker.names.stamp(),
        )
        with _keeping:
            result = _kept[key] = _kept.pop(key, result)
    with result.lock:
        result.bring_up_to(table, ordered)
        yield result
    _trim()


def _totalled(column: Column, function: str) -> Expression:
    """Of a cell that is only counted, no more than that it is filled. A checkbox is if it is ticked."""
    cell = Cell(column)
    if function not in ("count", "filled", "empty"):
        return cell
    filled = lookups.Exact(cell, True) if column.value_type == "boolean" else lookups.IsNull(cell, False)
    return Case(When(filled, then=1), default=None)


def _trim() -> None:
    """Drops one that is too large alone, and then those that were used longest ago."""
    with _keeping:
        for key in [key for key, result in _kept.items() if result.size > MOST_BYTES]:
            del _kept[key]
        size = sum(result.size for result in _kept.values())
        while _kept and (size > MOST_BYTES or len(_kept) > MOST_KEPT):
            size -= _kept.popitem(last=False)[1].size
