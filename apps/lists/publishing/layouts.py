"""Gathers what the template of each layout needs."""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django.core.paginator import Page, Paginator
from django.utils import timezone
from django.utils.http import urlencode

from apps.links.models import Link
from apps.lists.columns import DATES, Cells, Column
from apps.lists.literals import read_date
from apps.lists.models import Row
from apps.lists.portions import Portion, portion
from apps.lists.publishing.drawing import (
    card,
    cell_html,
    cell_text,
    shown_cells,
    tag,
    title_column,
    title_of,
    total_text,
)
from apps.lists.publishing.sharing import SharedView
from apps.lists.querying import Selection

Context = dict[str, Any]
Group = dict[str, Any]

MOST_LANES, CARDS_IN_A_LANE, ROWS_ON_A_DAY = 30, 20, 4
#: Up to this many rows, one query for all is cheaper than one for each group.
FEW_ROWS = 300
UNDATED = "none"


@dataclass
class Rows:
    """A selection, or a stretch of it, for Django's paginator."""

    selection: Selection
    start: int = 0
    length: int | None = None

    @cached_property
    def whole(self) -> Portion:
        is_summed = bool(self.selection.group or self.selection.view["totals"])
        return portion(self.selection, 0, 1, summed=is_summed)

    @property
    def groups(self) -> Iterator[tuple[int, Group]]:
        """Each with the index of its first row."""
        start = 0
        for group in self.whole.summary["groups"] if self.whole.summary else ():
            yield start, group
            start += group["count"]

    def __len__(self) -> int:
        return self.whole.total if self.length is None else self.length

    def __getitem__(self, part: Any) -> Any:
        count = part.stop - part.start
        return portion(self.selection, self.start + part.start, count).rows if count else []


class Lane(NamedTuple):
    group: Group
    cells: list[Cells]


@dataclass
class Screen:
    shared: SharedView
    #: None where its address must not be told. There are then no files, and no ways to further rows.
    link: Link | None
    page_size: int
    #: The visitor's `q`, `page`, `lane`, `month` and `day`.
    query: dict[str, str] = field(default_factory=dict)

    def context(self) -> Context:
        layouts = {"table": self.table, "board": self.board, "gallery": self.gallery, "calendar": self.month}
        return layouts[self.shared.layout]()

    def _address(self, **query: str | int) -> str:
        kept = {"q": self.query["q"]} if self.query.get("q") else {}
        return f"{self.link.path}?{urlencode(kept | query)}".rstrip("?") if self.link else ""

    def _rows(self, **settings: Any) -> Rows:
        return Rows(self.shared.selection(search=self.query.get("q", ""), **settings))

    def _grouped(self, column: Column, **settings: Any) -> Rows:
        return self._rows(layout="table", tableGroup=column.key, totals={}, **settings)

    def _page(self, rows: Rows) -> Page:
        return Paginator(rows, self.page_size).get_page(self.query.get("page"))  # type: ignore[arg-type]

    def _lanes(self, rows: Rows, most: int, each: int) -> list[Lane]:
        """The first few rows of each of the first groups."""
        source: Any = rows[0 : len(rows)] if len(rows) <= FEW_ROWS else rows
        groups = list(rows.groups)[:most]
        parts: list[list[Row]] = [
            source[start : start + min(each, group["count"])] for start, group in groups
        ]
        cells = iter(shown_cells(self.shared, [row for part in parts for row in part]))
        return [
            Lane(group, [next(cells) for _ in part]) for (_, group), part in zip(groups, parts, strict=True)
        ]

    def _heading(self, column: Column, group: Group) -> str:
        if column.type == "select" and group["value"]:
            return tag(column, group["value"])
        if column.value_type == "boolean":
            return f"{column.label}: {group['label']}"
        if column.value_type in DATES and isinstance(group["value"], str):
            return cell_text(replace(column, type="date"), group["value"])
        return group["label"] or f"No {column.label}"

    def _totals(self, totals: dict[str, Any]) -> list[tuple[str, str]]:
        functions = self.shared.view["totals"]
        texts = [
            (column.value_type, total_text(column, functions[key], totals[key]) if key in totals else "")
            for key, column in self.shared.columns.items()
        ]
        return texts if totals else []

    def table(self, rows: Rows | None = None) -> Context:
        rows = self._rows(layout="table") if rows is None else rows
        page, columns = self._page(rows), self.shared.columns
        lines = [
            [
                (column.value_type, cell_html(column, cells.get(key), self.link))
                for key, column in columns.items()
            ]
            for cells in shown_cells(self.shared, list(page))
        ]
        return {
            "template": "lists/shared/table.html",
            "columns": list(columns.values()),
            "sections": self._sections(rows, page.start_index() - 1, lines) if lines else [],
            "totals": self._totals(rows.whole.summary["totals"] if rows.whole.summary else {}),
            "pager": page,
        }

    def _sections(self, rows: Rows, first: int, lines: list) -> list[Context]:
        """A page's lines under their groups. A group's count and totals are of all its rows."""
        sections, column = [], rows.selection.group
        for start, group in rows.groups:
            own = lines[max(start - first, 0) : max(start + group["count"] - first, 0)]
            if own and column:
                heading, totals = self._heading(column, group), self._totals(group["totals"])
                sections.append({"heading": heading, "count": group["count"], "lines": own, "totals": totals})
        if rest := lines[sum(len(section["lines"]) for section in sections) :]:
            sections.append({"heading": "Further rows" if column else "", "lines": rest})
        return sections

    def gallery(self) -> Context:
        cover = self.shared.chosen("coverKey") if self.shared.view["layout"] == "gallery" else None
        return self._cards(self._rows(layout="gallery", totals={}), cover) | {"has_covers": bool(cover)}

    def _cards(self, rows: Rows, beside: Column | None) -> Context:
        page = self._page(rows)
        cards = [
            card(self.shared, cells, self.link, beside) for cells in shown_cells(self.shared, list(page))
        ]
        return {"template": "lists/shared/gallery.html", "cards": cards, "pager": page}

    def board(self) -> Context:
        column = self.shared.columns[self.shared.view["group"]]
        rows = self._grouped(column, sorts=[each for each in self.shared.sorts if each["key"] != column.key])
        for place, (start, group) in enumerate(rows.groups):
            if self.query.get("lane") == str(place):
                part = {"part": self._heading(column, group), "back": self._address()}
                return self._cards(Rows(rows.selection, start, group["count"]), column) | part
        lanes = [
            {
                "heading": self._heading(column, group),
                "count": group["count"],
                "cards": [card(self.shared, each, self.link, column) for each in cells],
                "more": group["count"] - len(cells),
                "address": self._address(lane=place),
            }
            for place, (group, cells) in enumerate(self._lanes(rows, MOST_LANES, CARDS_IN_A_LANE))
        ]
        further = [
            (self._heading(column, group), group["count"], self._address(lane=place))
            for place, (_, group) in enumerate(rows.groups)
            if place >= MOST_LANES
        ]
        return {"template": "lists/shared/board.html", "lanes": lanes, "further": further}

    def month(self) -> Context:
        column = self.shared.columns[self.shared.view["dateKey"]]
        if (wanted := self.query.get("day", "")) == UNDATED or read_date(wanted, None):
            return self._day(column, read_date(wanted, None))
        today = timezone.now().date()
        first = _first_of(self.query.get("month", "")) or today.replace(day=1)
        days = list(calendar.Calendar().itermonthdates(first.year, first.month))
        within = [_filter(column, "gte", days[0].isoformat()), _filter(column, "lte", days[-1].isoformat())]
        rows = self._grouped(column, filters=within, sorts=self._by_date(column))
        lanes = {lane.group["value"]: lane for lane in self._lanes(rows, len(days), ROWS_ON_A_DAY)}
        return {
            "template": "lists/shared/calendar.html",
            "first": first,
            "today": today,
            "days": [self._square(column, day, lanes.get(day.isoformat())) for day in days],
            "is_empty": not any(day[:7] == first.isoformat()[:7] for day in lanes),
            "previous": self._address(month=_month_after(first, -1)),
            "next": self._address(month=_month_after(first, 1)),
            "present": self._address(),
            "undated": len(self._rows(totals={}, filters=[_filter(column, "empty", "true")])),
            "undated_address": self._address(day=UNDATED),
            "has_times": column.value_type == "datetime",
        }

    def _by_date(self, column: Column) -> list[dict[str, str]]:
        return [{"key": column.key, "order": "asc"}, *self.shared.sorts]

    def _square(self, column: Column, day: date, lane: Lane | None) -> Context:
        first = title_column(self.shared, column)
        select = next((each for each in self.shared.columns.values() if each.type == "select"), None)
        entries = [
            {
                "title": title_of(first, cells),
                "time": str(cells.get(column.key))[11:16],
                "mark": tag(select, cells[select.key]) if select and select.key in cells else "",
            }
            for cells in (lane.cells if lane else ())
        ]
        more = lane.group["count"] - len(entries) if lane else 0
        return {"date": day, "entries": entries, "more": more, "address": self._address(day=day.isoformat())}

    def _day(self, column: Column, day: date | None) -> Context:
        wanted = _filter(column, "eq", day.isoformat()) if day else _filter(column, "empty", "true")
        rows = self._rows(filters=[wanted], sorts=self._by_date(column), totals={})
        back = self._address(month=day.isoformat()[:7]) if day else self._address()
        return self.table(rows) | {
            "part": f"{day:%A} {day.day} {day:%B %Y}" if day else "No date",
            "back": back,
        }


def _filter(column: Column, operator: str, value: str) -> dict[str, str]:
    return {"key": column.key, "operator": operator, "value": value}


def _first_of(month: str) -> date | None:
    """The weeks around the first and the last month of all would have days that cannot be written."""
    found = read_date(f"{month}-01", None) if re.fullmatch(r"\d{4}-\d\d", month) else None
    return found if found and date.min.year < found.year < date.max.year else None


def _month_after(first: date, count: int) -> str:
    year, month = divmod(first.year * 12 + first.month - 1 + count, 12)
    return f"{year:04}-{month + 1:02}"
