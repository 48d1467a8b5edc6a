"""Works out each column's type from all of its cells. Where there is doubt it stays text, with a note."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from apps.core.errors import Invalid
from apps.lists import literals, lookalikes
from apps.lists.columns import LONGEST_LABEL, Column, as_text, is_two_way_date, shown
from apps.lists.importing.grid import Amount, Code, Exact
from apps.lists.importing.looks import format_of
from apps.lists.literals import Habits

#: Bar codes have 12 digits or more, and amounts seldom do.
LONG_ID = re.compile(r"\d{12,}")
MOST_INFERRED_OPTIONS = 12
SAMPLE = 50
_CURRENCIES = "$£¥฿￥\u20a0-\u20c0"
_UNIT = re.compile(rf"(-?)([{_CURRENCIES}]) ?(.+)|(.+?) ?([{_CURRENCIES}%])")
_SIGN = re.compile(rf" ?[{_CURRENCIES}%] ?")
_SERIAL = re.compile(r"[34]\d{4}(\.\d+)?")
_NOUNS = {"number": "numbers", "date": "dates", "datetime": "dates and times"}
_SINGULARS = {"boolean": "a checkbox", "number": "a number", "date": "a date", "datetime": "a date"}


class ColumnReader:
    """Gives `column` its type, and `values` for its distinct texts."""

    def __init__(self, column: Column, cells: list[str], row_numbers: list[int], notes: list[str]) -> None:
        self.column, self.cells, self.row_numbers, self.notes = column, cells, row_numbers, notes
        self.counts = Counter(filter(None, cells))
        self.values: dict[str, Any] = {}
        self.habits = Habits()
        #: The label as the file has it, without a unit.
        self.heading = column.label
        #: Those of the notes that are about this column.
        self.said: list[str] = []
        #: Whether a type fitted every cell, but would have altered one.
        self.misleads = False

    def read(self, wanted: str | None, habits: Habits) -> None:
        self.habits = habits
        if wanted:
            self._read_as(wanted)
        elif not (
            self.counts and any(map(self._try, ("boolean", "number", "date", "datetime", "email", "url")))
        ):
            self._read_as(self._kind_of_text())

    def keep_as_text(self) -> None:
        """In place of what was inferred."""
        self.forget_notes()
        kind = "textarea" if any("\n" in text for text in self.counts) else "text"
        self.column, self.values = Column(self.column.key, self.heading, kind), {}

    def note(self, text: str) -> None:
        self.said.append(f"Column '{self.column.label}' {text}.")
        self.notes.append(self.said[-1])

    def forget_notes(self) -> None:
        while self.said:
            self.notes.remove(self.said.pop())

    def _where(self, text: str) -> str:
        return f"{shown(text)} in row {self.row_numbers[self.cells.index(text)]}"

    def _read_as(self, kind: str) -> None:
        self.column.type = kind
        if kind in ("text", "textarea") or (kind in _NOUNS and self._try(kind, insists=True)):
            return
        # With no options to match, "us" does not become "US".
        blank = replace(self.column, options=[])
        for text in self.counts:
            try:
                self.column.offer(value := blank.read(str(text), self.habits))
                self.values[text] = self.column.checked(value)
            except Invalid as error:
                row = self.row_numbers[self.cells.index(text)]
                raise Invalid(f"Row {row}: {error.message}", column=self.column.key, row=row) from error

    def _try(self, kind: str, *, insists: bool = False) -> bool:
        if not insists and (self.misleads or any(type(text) is Code for text in self.counts)):
            return False
        unit = self._unit() if kind == "number" else None
        read = self._reader(kind, unit, insists=insists)
        sample = list(self.counts)[:SAMPLE]
        if all(read(text) is None for text in sample) and not self._doubtful(kind, sample):
            return False
        values = {text: read(text) for text in self.counts}
        if unread := [text for text, value in values.items() if value is None]:
            if not insists and kind in _NOUNS:
                self._explain(kind, unread)
            return False
        if self._alters(kind, values, unit, insists=insists) and not insists:
            self.misleads = True
            return False
        self.column.type, self.values = kind, values
        if kind == "number":
            self.column.format = format_of(values, unit)
        self._remark(kind, unit)
        return True

    def _alters(self, kind: str, values: dict[str, Any], unit: str | None, *, insists: bool) -> bool:
        written = [text for text in values if not isinstance(text, Amount | Code)]
        altered = lookalikes.altered(kind, written, values.get, self.habits.decimal)
        if kind == "number" and not unit:
            altered += [text for text in values if isinstance(text, Amount | Code)]
        if altered:
            outcome = (
                f"as {_SINGULARS[kind]}, {self._where(altered[0])} becomes {as_text(values[altered[0]])}"
            )
            self.note(
                f"was given the type that was asked for: {outcome}" if insists else f"stays text: {outcome}"
            )
        return bool(altered)

    def _unit(self) -> str | None:
        """A currency, a percent sign or a workbook's unit that every cell has."""
        units = set()
        for text in self.counts:
            if isinstance(text, Amount):
                units.add(text.unit)
            elif found := _UNIT.fullmatch(text.strip("()")):
                units.add(found[2] or found[5])
            else:
                return None
        return units.pop() if len(units) == 1 else None

    def _reader(self, kind: str, unit: str | None, *, insists: bool) -> Callable[[str], Any]:
        typed, habits = replace(self.column, type=kind), self.habits
        if kind == "boolean":
            return lambda text: literals.BOOLEANS.get(text.lower())
        if kind == "url":
            return lambda text: text if typed.reading(text, habits) == text else None
        if kind in ("date", "datetime") and insists:
            return lambda text: typed.reading(_serial_date(text) or text, habits)
        if kind != "number":
            return lambda text: typed.reading(text, habits)

        def number(text: str) -> Any:
            if isinstance(text, Amount | Code):
                return literals.read_number(text.digits, ".")
            if LONG_ID.fullmatch(text) and not insists:
                return None
            if type(text) is Exact:
                return literals.read_number(text, ".")
            bare = re.sub(f" ?{re.escape(unit)} ?", "", text) if unit else text
            if habits.decimal:
                return literals.read_number(bare, habits.decimal)
            readings = {literals.read_number(bare, mark) for mark in ".,"}
            return readings.pop() if len(readings) == 1 else None

        return number

    def _doubtful(self, kind: str, texts: list[str]) -> str | None:
        """One of the texts that could be read two ways."""
        for text in texts:
            if kind == "datetime" and not self.habits.date_order and is_two_way_date(text, self.habits):
                return text
            if kind == "number" and not self.habits.decimal:
                readings = {literals.read_number(text, mark) for mark in ".,"}
                if len(readings - {None}) == 2:
                    return text
        return None

    def _explain(self, kind: str, unread: list[str]) -> None:
        if kind == "date":
            return  # Every date is also a time, which is tried next.
        if text := self._doubtful(kind, unread[:SAMPLE]):
            ways = "a decimal point or a decimal comma" if kind == "number" else "the day or the month first"
            option = "decimal" if kind == "number" else "dateOrder"
            self.note(
                f"stays text: {self._where(text)} is ambiguous, and could have {ways} (option {option})"
            )
        elif 2 * sum(map(self.counts.__getitem__, unread)) <= self.counts.total():
            self.note(f"stays text: most of it is {_NOUNS[kind]}, but not {self._where(unread[0])}")

    def _remark(self, kind: str, unit: str | None) -> None:
        if unit:
            self.note(f"was read as numbers, and its {unit} was moved to its name")
            self.column.label = _with_unit(self.column.label, unit)
        if kind == "number" and (marked := next((text for text in self.counts if text[-1] in ")-"), None)):
            self.note(f"has numbers that were read as negative, like {self._where(marked)}")
        if kind == "number" and not unit and all(map(_serial_date, self.counts)):
            wanted = "datetime" if any("." in text for text in self.counts) else "date"
            self.note(f"was read as numbers. If they are a spreadsheet's dates, make its type {wanted}")
        if kind == "number" and self.habits.decimal == ".":
            commas = [text for text in self.counts if "," in text]
            if commas and all(literals.read_number(text, ",") is not None for text in commas):
                self.note(f"was read with commas between thousands, as in {self._where(commas[0])}")
        if kind in ("date", "datetime") and any(map(literals.has_short_year, list(self.counts)[:SAMPLE])):
            self.note("has years of two digits, which were read as 1930 to 2029")
        if kind == "datetime" and any(map(lookalikes.finer_than_stored, self.counts)):
            self.note("has times that were cut to the millisecond. To keep them whole, make its type text")
        if kind == "datetime" and any(map(literals.names_no_zone, self.counts)):
            self.note(f"has times that name no time zone, which were read as {self.habits.zone}")

    def _kind_of_text(self) -> str:
        if any("\n" in text for text in self.counts):
            return "textarea"
        few = 2 <= len(self.counts) <= min(MOST_INFERRED_OPTIONS, self.counts.total() / 2)
        distinct = len({text.lower() for text in self.counts}) == len(self.counts)
        words = few and all(len(text) <= 30 and text[0].isalpha() for text in self.counts)
        return "select" if words and distinct else "text"


def _with_unit(label: str, unit: str) -> str:
    if unit in (re.findall(r"\w+", label) if unit.isalpha() else label):
        return label
    ending = f" ({unit[:40]})"
    return label[: LONGEST_LABEL - len(ending)] + ending


def _serial_date(text: str) -> str | None:
    """Spreadsheets count days from the end of 1899. These are the numbers of 1982 to 2036."""
    if not (found := _SERIAL.fullmatch(text)):
        return None
    moment = datetime.combine(date(1899, 12, 30), time()) + timedelta(seconds=round(float(text) * 86_400))
    return moment.isoformat() if found[1] else moment.date().isoformat()


def habits_of(readers: list[ColumnReader], given: Habits, usual_decimal: str | None) -> list[Habits]:
    """For each column: what the user said, or else its own cells show, or else the other columns agree on."""
    own = [given.shown_by(_evidence(reader)) for reader in readers]
    decimals, orders = {h.decimal for h in own} - {None}, {h.date_order for h in own} - {None}
    decimal = decimals.pop() if len(decimals) == 1 else usual_decimal
    order = orders.pop() if len(orders) == 1 else None
    settled = []
    for habits, reader in zip(own, readers, strict=True):
        torn = not habits.date_order and order and _contradicts(reader, order)
        settled.append(
            Habits(habits.decimal or decimal, habits.date_order or (None if torn else order), given.zone)
        )
    return settled


def _evidence(reader: ColumnReader) -> list[str]:
    bare = (_SIGN.sub("", text) for text in reader.counts if type(text) is str)
    return [text for text in bare if text[:1].isdigit() or text[:1] in "-−(."]


def _contradicts(reader: ColumnReader, order: str) -> bool:
    return any(Habits(".").shown_by([text]).date_order not in (None, order) for text in _evidence(reader))
