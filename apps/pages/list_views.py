"""The views of lists in a page, as plain tables of what one reader may see."""

from functools import cache

from apps.accounts.models import User
from apps.core import jsontext
from apps.core.errors import NotFound
from apps.core.templatetags.ui import counted
from apps.lists.access import access_list
from apps.lists.literals import Habits
from apps.lists.presenting import display, named_cells
from apps.lists.querying import Selection, fetched
from apps.lists.related import columns_for
from apps.lists.view_settings import name_of, shown_columns, view_of
from apps.richtext.anchors import MOST_EMBEDDED_BYTES, MOST_EMBEDS
from apps.richtext.document import Node, children, remark
from apps.richtext.links import view_address, view_ids
from apps.richtext.markdown.tidy_inline import make

MOST_ROWS = 500


def with_tables(actor: User, content: Node) -> Node:
    """Each view gives way to its name and its first rows. Past the limits of embeds, one is only a link."""
    left, room = MOST_EMBEDS, MOST_EMBEDDED_BYTES
    blocks_of = cache(lambda ids: _blocks(actor, *ids))

    def replaced(node: Node) -> list[Node]:
        nonlocal left, room
        if node["type"] != "listView":
            inside = [each for child in children(node) for each in replaced(child)]
            return [{**node, "content": inside} if inside else node]
        if (left := left - 1) < 0 or room < 0:
            return [_heading("One more view of a list, which is left out here", view_address(node))]
        blocks = blocks_of(view_ids(node))
        room -= len(jsontext.dumps(blocks))
        return blocks

    return replaced(content)[0] if b'"listView"' in jsontext.dumps(content) else content


def _blocks(actor: User, list_id: str, view_id: str) -> list[Node]:
    try:
        table = access_list(actor, list_id)
        view = view_of(table, view_id)
    except NotFound:
        return [remark("This view of a list was deleted, or you cannot open it.")]
    title = table.title if view_id == table.pk else f"{table.title}: {name_of(view)}"
    heading = _heading(title, view_address(make("listView", listId=list_id, viewId=view_id)))
    selection = Selection(actor, table, columns_for(actor, table), view, Habits())
    columns = shown_columns(view, selection.columns)
    if not columns:
        return [heading]
    selected = selection.rows()
    lines, room = [_line("tableHeader", [column.label for column in columns.values()])], MOST_EMBEDDED_BYTES
    for cells in named_cells(actor, table, columns, fetched(selected[:MOST_ROWS])):
        line = _line("tableCell", [display(column, cells.get(key)) for key, column in columns.items()])
        if (room := room - len(jsontext.dumps(line))) < 0:
            break
        lines.append(line)
    shown, total = len(lines) - 1, selected.count()
    cut = [remark(f"The first {shown:,} of {counted(total, 'row')}.")] if shown < total else []
    return [heading, make("table", lines), *cut]


def _heading(title: str, href: str) -> Node:
    return make("paragraph", [{"type": "text", "text": title, "marks": [make("link", href=href)]}])


def _line(kind: str, texts: list[str]) -> Node:
    return make("tableRow", [make(kind, [_paragraph(text)]) for text in texts])


def _paragraph(text: str) -> Node:
    parts: list[Node] = []
    for line in filter(None, text.splitlines()):
        parts += [make("hardBreak"), {"type": "text", "text": line}]
    return make("paragraph", parts[1:])
