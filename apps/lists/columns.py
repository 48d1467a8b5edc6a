"""A list's typed columns, and what each may hold."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.conf import settings

from apps.core.api.fields import timestamp
from apps.core.errors import Invalid
from apps.core.folding import fold
from apps.core.ids import is_ulid
from apps.lists import formats, literals
from apps.lists.literals import Habits

#: Each type, with what a refusal says that it takes.
TYPES = {
    "text": "text",
    "textarea": "text",
    "number": "a number",
    "date": "a date like 2025-01-31",
    "datetime": "a time like 2025-01-31T10:00:00Z",
    "boolean": "true or false",
    "select": "one of its options",
    "multiselect": "a list of its options",
    "email": "an email address",
    "url": "an address that starts with http:// or https://",
    "person": "a list of people's ids",
    "relation": "a list of rows' ids",
    "attachment": "a list of attachments' ids",
    "rollup": "nothing",
    "formula": "nothing",
    "createdTime": "nothing",
    "updatedTime": "nothing",
}
#: A row's, by column key.
Cells = dict[str, Any]
TEXTUAL = ("text", "textarea", "email", "url")
DATES = ("date", "datetime")
#: Their cells are lists of ids.
REFERRING = ("person", "relation", "attachment")
COMPUTED = ("rollup", "formula", "createdTime", "updatedTime")
#: What a table in a file can have.
PLAIN_TYPES = [name for name in TYPES if name not in (*REFERRING, *COMPUTED)]
#: An option with no colour of its own has the one at its place here.
COLORS = ("gray", "yellow", "green", "blue", "purple", "pink", "red", "teal", "olive")
#: What only some columns have: each attribute, and its name in JSON.
DETAILS = {
    "format": "format",
    "colors": "colors",
    "list_id": "listId",
    "reverse": "reverse",
    "relation": "relation",
    "target": "field",
    "function": "function",
    "formula": "formula",
    "time_zone": "timeZone",
    "today": "today",
    "result": "result",
    "withheld": "withheld",
}
#: Past this, JavaScript would round.
LARGEST_INTEGER = 2**53
#: An address as people type it, without its scheme.
BARE_ADDRESS = re.compile(r"www\.\S+|(?:[\w-]{1,63}\.){1,10}[a-z]{2,63}(?:[/?#]\S*)?", re.IGNORECASE)
WITH_OPTIONS = ("select", "multiselect")
MOST_OPTIONS = 500
#: In one cell of a relation. It is written whole whenever one of them changes.
MOST_LINKS = 10_000
LONGEST_LABEL = 200
KEY = re.compile(r"\w[\w .-]{0,63}")
PATTERNS = {
    "email": re.compile(r"[^\s@<>(),;]{1,64}@[^\s@<>(),;.]+(\.[^\s@<>(),;.]+)+"),
    "url": re.compile(r"https?://[^\s/]\S*", re.IGNORECASE),
    "date": re.compile(r"\d{4}-\d\d-\d\d", re.ASCII),
}


@dataclass(eq=False)
class Column:
    key: str
    label: str
    type: str
    options: list[str] = field(default_factory=list)
    required: bool = False
    format: dict[str, Any] = field(default_factory=dict)
    colors: dict[str, str] = field(default_factory=dict)
    #: A relation's other list, and the key of the column there that leads back.
    list_id: str = ""
    reverse: str = ""
    #: A rollup's relation, the key of the column that it reads through that, and what it makes of the values.
    relation: str = ""
    target: str = ""
    function: str = ""
    formula: str = ""
    #: In which a formula's days begin.
    time_zone: str = ""
    #: What `TODAY()` is in its stored cells.
    today: str = ""
    #: The type of a computed column's values. `values` is a list of texts, numbers or truth values.
    result: str = ""
    #: Never stored: it draws on a list that the reader at hand cannot open.
    withheld: bool = False

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Column":
        details = {name: given[key] for name, key in DETAILS.items() if key in given}
        options, required = list(given.get("options", [])), given.get("required", False)
        return cls(given["key"], given["label"], given["type"], options, required, **details)

    def __str__(self) -> str:
        return f"'{self.key}'" if self.label == self.key else f"'{self.label}' ({self.key})"

    def as_json(self) -> dict[str, Any]:
        options = {"options": list(self.options)} if self.has_options else {}
        details = {key: value for name, key in DETAILS.items() if (value := getattr(self, name))}
        return (
            dict(key=self.key, label=self.label, type=self.type, **options, required=self.required) | details
        )

    @property
    def is_computed(self) -> bool:
        return self.type in COMPUTED

    @property
    def value_type(self) -> str:
        """What it sorts, filters and shows as. A computed cell may hold `{"error": "#DIV/0!"}` instead."""
        return self.result or self.type

    def is_same_kind(self, other: "Column") -> bool:
        """Relations are only if they lead to the same list."""
        return (self.type, self.list_id) == (other.type, other.list_id)

    def color_of(self, option: str) -> str:
        place = self.options.index(option) if option in self.options else 0
        return self.colors.get(option) or COLORS[place % len(COLORS)]

    @property
    def has_options(self) -> bool:
        return self.type in WITH_OPTIONS

    def checked(self, value: Any) -> Any:
        """A JSON value as it is stored. None is an empty cell."""
        if value is None or value == "" or value == []:
            return None
        if (stored := self._stored(value)) is None:
            raise self._refusal(value)
        return stored

    def _stored(self, value: Any) -> Any:
        match self.type, value:
            case "number", float():
                return value or 0.0  # PostgreSQL has no -0.0.
            case "number", int() if not isinstance(value, bool) and abs(value) <= LARGEST_INTEGER:
                return value
            case ("boolean", bool()) | ("text" | "textarea", str()):
                return value
            case "email" | "url", str() if PATTERNS[self.type].fullmatch(value):
                return value
            case "date", str() if PATTERNS["date"].fullmatch(value):
                return value if literals.read_date(value, None) else None
            case "datetime", str() if PATTERNS["date"].match(value):
                return (moment := literals.read_moment(value, Habits())) and timestamp(moment)
            case "select", str() if value in self.options:
                return value
            case "multiselect", list() if all(each in self.options for each in value):
                return list(dict.fromkeys(value))
            case "person" | "relation" | "attachment", list() | str():
                ids = [value] if isinstance(value, str) else value
                if all(isinstance(each, str) and is_ulid(each) for each in ids):
                    return list(dict.fromkeys(ids))
        return None

    def read(self, text: str, habits: Habits) -> Any:
        """What a person means by this text here. It may name options that the column lacks."""
        if self.type in ("text", "textarea") or not (text := text.strip()):
            return text or None
        if (value := self.reading(text, habits)) is not None:
            return value
        if self.type in ("date", "datetime") and is_two_way_date(text, habits):
            raise Invalid(
                f"Column {self}: {shown(text)} could be day first or month first. Write it as 2025-01-31",
                column=self.key,
            )
        raise self._refusal(text)

    def reading(self, text: str, habits: Habits) -> Any:
        """Like `read`, for trimmed text, and None where that would refuse."""
        match self.type:
            case "number":
                return formats.read_number(text, self.format, habits.decimal)
            case "boolean":
                return literals.read_boolean(text)
            case "date":
                return (day := literals.read_date(text, habits.date_order)) and date.isoformat(day)
            case "datetime":
                return (moment := literals.read_moment(text, habits)) and timestamp(moment)
            case "select":
                return self._option(text)
            case "multiselect":
                parts = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
                return (
                    list(dict.fromkeys(self._option(part.strip()) for part in parts if part.strip())) or None
                )
            case "url" if BARE_ADDRESS.fullmatch(text):
                return f"https://{text}"
        return self._stored(text)

    def _option(self, text: str) -> str:
        if text in self.options:
            return text
        return next((option for option in self.options if option.lower() == text.lower()), text)

    def offer(self, value: Any) -> None:
        """Adds the options that this value names, while there is room."""
        for option in (value if isinstance(value, list) else [value]) if self.has_options else ():
            fits = isinstance(option, str) and 0 < len(option) <= LONGEST_LABEL
            if fits and option not in self.options and len(self.options) < MOST_OPTIONS:
                self.options.append(option)

    def _refusal(self, value: Any) -> Invalid:
        wanted = TYPES[self.type]
        if self.has_options:
            wanted += f" ({', '.join(self.options[:10])}{', …' * (len(self.options) > 10)})"
        if self.type == "number" and re.fullmatch(r"-?(0\d+|\d{16,})", str(value)):
            wanted += "; codes and long ids belong in a text column"
        return Invalid(f"Column {self} cannot hold {shown(value)}: it takes {wanted}", column=self.key)


def is_two_way_date(text: str, habits: Habits) -> bool:
    return not literals.read_moment(text, habits) and all(
        literals.read_moment(text, Habits(date_order=order)) for order in ("dmy", "mdy")
    )


def as_text(value: Any) -> str:
    """A stored value, written so that its column reads it back."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case {"error": error}:
            return error
        case list():
            texts = map(as_text, value)
            return ", ".join('"' + o.replace('"', '""') + '"' if re.search('[,"]', o) else o for o in texts)
    return str(value)


def shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:59]}…"


def check_columns(columns: list[Column]) -> None:
    if len(columns) > settings.MAX_LIST_COLUMNS:
        raise Invalid(f"A list cannot have more than {settings.MAX_LIST_COLUMNS} columns")
    seen = set()
    for column in columns:
        if not KEY.fullmatch(column.key):
            raise Invalid(
                f"The column key {shown(column.key)} must be 1 to 64 letters, digits, spaces, '_', '-' or '.'"
            )
        if column.key in seen:
            raise Invalid(f"Two columns have the key '{column.key}'")
        seen.add(column.key)


def key_for(label: str, taken: Iterable[str]) -> str:
    stem = "_".join(re.findall(r"\w+", fold(label)))[:50] or "column"
    used = set(taken)
    return next(key for n in range(1, len(used) + 2) if (key := f"{stem}_{n}" if n > 1 else stem) not in used)


def column_for(key: str, value: Any) -> Column:
    """The column that a list with no schema gains for this value."""
    kinds = {bool: "boolean", int: "number", float: "number", list: "multiselect"}
    return Column(key, key, kinds.get(type(value), "text"))
