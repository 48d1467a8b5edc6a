"""Changes a list's columns, and its cells with them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import time
from functools import partial
from typing import Any

from apps.core import jsontext
from apps.core.bulk import update_many
from apps.core.errors import Conflict, Invalid
from apps.lists import literals, lookalikes
from apps.lists.columns import Column, as_text, check_columns, key_for
from apps.lists.literals import Habits
from apps.lists.models import List, Row
from apps.lists.searching import index_rows

EXAMPLES = 5


@dataclass
class Change:
    """What happens to one column's cells."""

    old: Column
    new: Column | None
    #: Options' old names, with their new ones.
    renamed: dict[str, str]
    #: Whether the options are to come from the cells.
    gathers: bool
    habits: Habits
    #: Texts that the new type can read, but not without altering what they say.
    altered: set[str] = field(default_factory=set)
    lost: int = 0
    examples: list[str] = field(default_factory=list)

    def touches_cells(self) -> bool:
        new = self.new
        return (
            not new or new.type != self.old.type or bool(self.renamed or {*self.old.options} - {*new.options})
        )

    def study(self, values: Iterable[Any]) -> None:
        """Learns from all of the column's cells how each is to be read."""
        if not (new := self.new) or new.type not in ("boolean", "number", "date", "datetime"):
            return
        texts = {as_text(value).strip() for value in values}
        shown = Habits(zone=self.habits.zone).shown_by(texts)
        self.habits = Habits(
            shown.decimal or self.habits.decimal, self.habits.date_order or shown.date_order, shown.zone
        )
        if self.old.type != "number":
            read = partial(new.reading, habits=self.habits)
            self.altered = {*lookalikes.altered(new.type, texts, read, self.habits.decimal)}
        if new.type == "datetime":
            self.altered.update(filter(lookalikes.finer_than_stored, texts))

    def apply(self, value: Any) -> Any:
        converted, whole = self._convert(value, self.new) if self.new else (None, False)
        if not whole or (self.altered and as_text(value).strip() in self.altered):
            self.lost += 1
            if len(self.examples) < EXAMPLES and as_text(value)[:80] not in self.examples:
                self.examples.append(as_text(value)[:80])
        return converted

    def _convert(self, value: Any, new: Column) -> tuple[Any, bool]:
        """The new value, and whether it says all that the old one did."""
        if new.has_options:
            return self._choose(value, new)
        text = as_text(value)
        if new.type == "date" and (moment := literals.read_moment(text, self.habits)):
            if day := new.reading(text, self.habits):
                return day, True
            local = moment.astimezone(self.habits.zone) if 1 < moment.year < 9999 else moment
            return local.date().isoformat(), local.time() == time()
        try:
            return new.read(text, Habits() if self.old.type == "number" else self.habits), True
        except Invalid:
            return None, False

    def _choose(self, value: Any, new: Column) -> tuple[Any, bool]:
        if not self.old.has_options:
            # Options that come from the cells are not matched, or "us" would become "US".
            value = (replace(new, options=[]) if self.gathers else new).read(
                as_text(value), self.habits
            ) or []
        wanted = [self.renamed.get(each, each) for each in (value if isinstance(value, list) else [value])]
        if self.gathers:
            new.offer(wanted)
        kept = [each for each in wanted if each in new.options][: 1 if new.type == "select" else None]
        return new.checked(kept[0] if kept and new.type == "select" else kept), len(kept) == len(wanted)


def reshape(table: List, fields: list[dict[str, Any]], habits: Habits, *, allow_loss: bool) -> None:
    """Columns are matched by key. Unless loss is allowed, a change that would lose a value is refused."""
    old, columns = table.columns(), _columns(fields, taken=set(table.columns()))
    asked = {column.key: (column, given) for column, given in zip(columns, fields, strict=True)}
    changes = []
    for key, column in old.items():
        new, given = asked.get(key, (None, {}))
        gathers = not given.get("options") and not column.has_options
        if new and new.has_options and "options" not in given:
            new.options = [given.get("renamed", {}).get(option, option) for option in column.options]
        changes.append(Change(column, new, given.get("renamed", {}), gathers, habits))
    if (changes := [change for change in changes if change.touches_cells()]) and table.row_count:
        rows = _converted(table, changes)
        if not allow_loss and (losses := [change for change in changes if change.lost]):
            raise _refusal(losses)
        update_many(Row, ["data"], [(jsontext.dumps(data).decode(), pk) for pk, data in rows.items()])
        index_rows(table, rows.items())
    table.fields, table.grows = [column.as_json() for column in columns], False


def _columns(fields: list[dict[str, Any]], taken: set[str]) -> list[Column]:
    taken, columns = taken | {given["key"] for given in fields if "key" in given}, []
    for given in fields:
        if not given.keys() & {"key", "label"}:
            raise Invalid("A column needs a key or a label")
        taken.add(key := given.get("key") or key_for(given["label"], taken))
        column = Column(key, given.get("label", key), given["type"], required=given.get("required", False))
        column.offer(given.get("options", []))
        columns.append(column)
    check_columns(columns)
    return columns


def _converted(table: List, changes: list[Change]) -> dict[str, dict[str, Any]]:
    rows = list(table.rows.order_by("position", "id").values_list("id", "data"))
    touched = {}
    for change in changes:
        key = change.old.key
        holding = [row for row in rows if key in row[1]]
        change.study(data[key] for _, data in holding)
        for row_id, data in holding:
            before = data.pop(key)
            if (after := change.apply(before)) is not None:
                data[key] = after
            if after != before or type(after) is not type(before):
                touched[row_id] = data
    return touched


def _refusal(losses: list[Change]) -> Conflict:
    what = ", and ".join(f"{c.lost:,} value{'s' * (c.lost != 1)} in column {c.old}" for c in losses)
    return Conflict(
        f"This would lose {what}. Send allowLoss: true to go ahead",
        losses=[
            {"key": c.old.key, "label": c.old.label, "count": c.lost, "examples": c.examples} for c in losses
        ],
    )
