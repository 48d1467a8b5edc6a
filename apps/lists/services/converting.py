"""What becomes of a column's cells when its type or its options change."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import time
from functools import partial
from typing import Any

from apps.core.errors import Invalid
from apps.lists import literals, lookalikes
from apps.lists.columns import REFERRING, Column, as_text
from apps.lists.literals import Habits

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
    #: Finds what a text names, for a new column of people, rows or attachments.
    ids_in: Callable[[Column, str], list[str]] | None = None
    #: Texts that the new type can read, but not without altering what they say.
    altered: set[str] = field(default_factory=set)
    lost: int = 0
    examples: list[str] = field(default_factory=list)

    def touches_cells(self) -> bool:
        new = self.new
        if not new or not new.is_same_kind(self.old):
            return True
        return bool(self.renamed or {*self.old.options} - {*new.options})

    def study(self, values: Iterable[Any]) -> None:
        """Learns from all of the column's cells how each is to be read."""
        if not (new := self.new) or new.type not in ("boolean", "number", "date", "datetime"):
            return
        texts = {as_text(value).strip() for value in values}
        shown = Habits(zone=self.habits.zone).shown_by(texts)
        self.habits = Habits(
            shown.decimal or self.habits.decimal, self.habits.date_order or shown.date_order, shown.zone
        )
        if self.old.value_type != "number":
            read = partial(new.reading, habits=self.habits)
            self.altered = {*lookalikes.altered(new.type, texts, read, self.habits.decimal)}
        if new.type == "datetime":
            self.altered.update(filter(lookalikes.finer_than_stored, texts))

    def apply(self, value: Any) -> Any:
        if self.old.is_computed and (not self.new or self.new.is_computed):
            return None
        converted, whole = self._convert(value, self.new) if self.new else (None, False)
        if not whole or (self.altered and as_text(value).strip() in self.altered):
            self.lost += 1
            if len(self.examples) < EXAMPLES and as_text(value)[:80] not in self.examples:
                self.examples.append(as_text(value)[:80])
        return converted

    def _convert(self, value: Any, new: Column) -> tuple[Any, bool]:
        """The new value, and whether it says all that the old one did."""
        if new.is_computed:
            return None, False
        if new.has_options:
            return self._choose(value, new)
        text = as_text(value)
        if new.type == "date" and (moment := literals.read_moment(text, self.habits)):
            if day := new.reading(text, self.habits):
                return day, True
            local = moment.astimezone(self.habits.zone) if 1 < moment.year < 9999 else moment
            return local.date().isoformat(), local.time() == time()
        try:
            if new.type in REFERRING and self.ids_in:
                return self.ids_in(new, text) or None, True
            return new.read(text, Habits() if self.old.value_type == "number" else self.habits), True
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
