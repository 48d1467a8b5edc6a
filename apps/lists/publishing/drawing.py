"""A shared view's cells as HTML."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from apps.attachments.kinds import RASTER_TYPES
from apps.links.models import Link
from apps.lists.columns import DATES, PATTERNS, REFERRING, Cells, Column
from apps.lists.computing.family import Family
from apps.lists.models import Row
from apps.lists.presenting import MANY_NAMED, display, references_in
from apps.lists.publishing.sharing import SharedView

LONGEST_ON_A_CARD = 300
TOTAL_NAMES = {"min": "Lowest", "max": "Highest"}
#: For screen readers, and for text that is copied.
COMMA = SafeString('<span class="unseen">,</span> ')


class Card(NamedTuple):
    title: str
    #: Each one's label and HTML.
    details: list[tuple[str, str]]
    cover: str


def shown_cells(shared: SharedView, rows: Sequence[Row]) -> list[Cells]:
    """A cell of people or files becomes a list of their descriptions."""
    cells = [{key: row.data[key] for key in shared.columns if key in row.data} for row in rows]
    if any(column.value_type in REFERRING for column in shared.columns.values()):
        references = references_in(Family.of(shared.table), shared.table.pk, cells, MANY_NAMED)
        for own, named in zip(cells, references, strict=True):
            own.update(named)
    return cells


def cell_text(column: Column, value: Any) -> str:
    if column.value_type in REFERRING and isinstance(value, list):
        return ", ".join(each["name"] for each in value)
    if column.is_computed and isinstance(value, float):
        value = float(f"{value:.15g}")  # Further digits are the noise of arithmetic.
        value = int(value) if value.is_integer() and abs(value) < 1e15 else value
    if column.value_type in DATES and isinstance(value, str):
        return _with_month_named(display(column, value))
    return display(column, value)


def _with_month_named(text: str) -> str:
    """A visitor's language is not known, and a month's name cannot be taken for the day."""
    try:
        day = date.fromisoformat(text[:10])
    except ValueError:
        return text
    return f"{day:%b} {day.day}, {day.year}{text[10:] and ','}{text[10:]}"


def title_column(shared: SharedView, beside: Column | None) -> Column | None:
    return next((column for column in shared.columns.values() if column is not beside), None)


def title_of(column: Column | None, cells: Cells) -> str:
    return (column and cell_text(column, cells.get(column.key))[:200]) or "Untitled"


def total_text(column: Column, function: str, value: Any) -> str:
    name = TOTAL_NAMES.get(function, function.title())
    if function in ("count", "filled", "empty"):
        return f"{name} {value:,}"
    if function == "average" and isinstance(value, float) and "decimals" not in column.format:
        value = round(value, 2) if abs(value) >= 1 else float(f"{value:.4g}")
    return f"{name} {'–' if value is None else cell_text(column, value)}"


def tag(column: Column, option: str) -> SafeString:
    return format_html('<span class="tag" data-hue="{}">{}</span>', column.color_of(option), option)


def cell_html(column: Column, value: Any, link: Link | None) -> str:
    """Without a link, files are only named. What is not a SafeString is escaped by the template."""
    match column.value_type, value:
        case "select", str():
            return tag(column, value)
        case "multiselect", list():
            return format_html_join(COMMA, "{}", ([tag(column, option)] for option in value))
        case "attachment", list() if link:
            files = ((link.attachments_path + each["id"], each["name"]) for each in value)
            return format_html_join(", ", '<a href="{}">{}</a>', files)
        case "url", str() if PATTERNS["url"].fullmatch(value):
            return format_html('<a href="{0}" rel="nofollow noopener noreferrer ugc">{0}</a>', value)
    return cell_text(column, value)


def card(shared: SharedView, cells: Cells, link: Link | None, beside: Column | None) -> Card:
    """`beside` is the column that its lane or its cover shows."""
    first = title_column(shared, beside)
    details = []
    for key, column in shared.columns.items():
        value = cells.get(key)
        if column in (first, beside) or value is None or value is False or value == []:
            continue
        if column.value_type in ("text", "textarea") and len(str(value)) > LONGEST_ON_A_CARD:
            value = f"{value[:LONGEST_ON_A_CARD]}…"
        details.append((column.label, cell_html(column, value, link)))
    files = cells.get(beside.key) if beside and beside.value_type == "attachment" else None
    pictures = (each["id"] for each in files or [] if each["contentType"] in RASTER_TYPES)
    picture = next(pictures, None)
    return Card(title_of(first, cells), details, link.attachments_path + picture if link and picture else "")
