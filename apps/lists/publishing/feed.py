"""A shared view's dated rows, as a calendar to subscribe to."""

import hashlib
import re
from datetime import date, datetime, timedelta

from django.utils import timezone
from icalendar import Calendar, Event, vDuration

from apps.core.errors import NotFound
from apps.links.models import Link
from apps.lists.columns import Cells, Column
from apps.lists.models import Row
from apps.lists.portions import portion
from apps.lists.publishing.drawing import cell_text, shown_cells, title_column, title_of
from apps.lists.publishing.sharing import SharedView

MOST_EVENTS = 1000
RECENT = timedelta(days=30)
LONGEST_DESCRIPTION = 1000
REFRESH = timedelta(hours=1)

_LINE_BREAK = re.compile(r"\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")


def calendar_feed(link: Link, shared: SharedView) -> bytes:
    if not (column := shared.feed_column):
        raise NotFound("This link has no calendar, since it shows no date column")
    name = shared.table.title if shared.is_first else f"{shared.table.title}: {shared.view['name']}"
    feed = Calendar()
    feed.add("version", "2.0")
    feed.add("prodid", "-//Scrivenry//Lists//EN")
    feed.add("method", "PUBLISH")
    feed.add("name", _text(name))
    feed.add("x-wr-calname", _text(name))
    feed.add("refresh-interval", vDuration(REFRESH), parameters={"VALUE": "DURATION"})
    rows = _rows(shared, column)
    for row, cells in zip(rows, shown_cells(shared, rows), strict=True):
        if isinstance(cells.get(column.key), str):  # It may have been emptied since it was selected.
            feed.add_component(_event(link, shared, column, row.pk, cells))
    return feed.to_ical()


def _rows(shared: SharedView, column: Column) -> list[Row]:
    """Those from a month ago on, and while there is room, the latest of those before."""
    since = (timezone.now() - RECENT).date().isoformat()
    rows: dict[str, Row] = {}
    for operator, order in (("gte", "asc"), ("lt", "desc")):
        if room := MOST_EVENTS - len(rows):
            selection = shared.selection(
                filters=[{"key": column.key, "operator": operator, "value": since}],
                sorts=[{"key": column.key, "order": order}],
                tableGroup=None,
                totals={},
            )
            rows |= {row.pk: row for row in portion(selection, 0, room).rows}
    return list(rows.values())


def _event(link: Link, shared: SharedView, column: Column, row_id: str, cells: Cells) -> Event:
    """A row's id tells when it was made, and its own time when a hidden cell changed, so neither is given."""
    event, first = Event(), title_column(shared, column)
    event.add("uid", f"{hashlib.sha256(f'{shared.id}:{row_id}'.encode()).hexdigest()[:32]}@scrivenry")
    event.add("dtstamp", timezone.now().replace(microsecond=0))
    if column.value_type == "datetime":
        event.add("dtstart", datetime.fromisoformat(cells[column.key]).replace(microsecond=0))
    else:
        event.add("dtstart", day := date.fromisoformat(cells[column.key]))
        if day < date.max:
            event.add("dtend", day + timedelta(days=1))
    event.add("summary", _text(title_of(first, cells)))
    lines = [
        f"{each.label}: {cell_text(each, cells[key])[:LONGEST_DESCRIPTION]}"
        for key, each in shared.columns.items()
        if key in cells and each not in (first, column)
    ]
    if lines:
        event.add("description", _text("\n".join(lines)[:LONGEST_DESCRIPTION]))
    event.add("url", link.url)
    return event


def _text(text: str) -> str:
    return _CONTROL.sub("", _LINE_BREAK.sub("\n", text))
