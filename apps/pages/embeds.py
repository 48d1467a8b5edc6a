"""What a page shows of other pages, which depends on who reads it."""

from collections.abc import Callable
from functools import cache
from itertools import islice

from apps.accounts.models import User
from apps.core import jsontext
from apps.core.ids import is_ulid
from apps.pages.access import visible_pages
from apps.pages.list_views import with_tables
from apps.pages.mentions import mentioned_things, with_names
from apps.pages.models import Page
from apps.richtext import anchors
from apps.richtext.document import Node, attrs, children, remark, text_attr


def embedded_ids(content: Node) -> list[str]:
    ids = (text_attr(block, "pageId") for block in anchors.blocks(content) if block["type"] == "pageEmbed")
    return list(dict.fromkeys(filter(is_ulid, islice(ids, anchors.MOST_EMBEDS))))


def with_embeds(content: Node, pages: dict[str, Page], as_shown: Callable[[Page], Node]) -> Node:
    """`pages` are those that the reader may open. An embed within an embed stays a link."""
    left, room = anchors.MOST_EMBEDS, anchors.MOST_EMBEDDED_BYTES

    def filled(node: Node, depth: int) -> Node:
        nonlocal left, room
        if node["type"] != "pageEmbed":
            inside = children(node) if depth < anchors.DEEPEST_EMBED else []
            return {**node, "content": [filled(child, depth + 1) for child in inside]} if inside else node
        if (left := left - 1) < 0 or room < 0:
            return node
        if (page := pages.get(text_attr(node, "pageId"))) is None:
            return {**node, "content": [remark("This page was deleted, or you cannot open it.")]}
        shown = anchors.embedded(as_shown(page), text_attr(node, "section"))
        room -= len(jsontext.dumps(shown))
        return {
            **node,
            "attrs": attrs(node) | {"pageTitle": page.title},
            "content": [remark("That section is no longer in the page.")] if shown is None else shown,
        }

    return filled(content, 0)


def as_read_by(actor: User, content: Node) -> Node:
    if not (ids := embedded_ids(content)):
        return content
    pages = visible_pages(actor).defer(None).in_bulk(ids)

    @cache
    def as_shown(page: Page) -> Node:
        return with_tables(actor, with_names(page.content, mentioned_things(actor, page.content)))

    return with_embeds(content, pages, as_shown)
