"""What a page links to, and what those things are called now."""

from apps.accounts.models import User
from apps.richtext.document import Node, attrs, children, marks, text_attr, walk
from apps.things.addresses import address_in, resolve
from apps.things.kinds import Thing


def _mentioned(node: Node) -> str | None:
    if node["type"] in ("pageMention", "pageEmbed"):
        return address_in(f"/page/{text_attr(node, 'pageId')}")
    if node["type"] == "listView":
        return address_in(f"/list/{text_attr(node, 'listId')}")
    return address_in(text_attr(node, "href")) if node["type"] == "itemMention" else None


def page_of(node: Node) -> str:
    """The id of the page that it mentions or embeds, whole or in part, or ""."""
    address = _mentioned(node) or ""
    return address.removeprefix("/page/") if address.startswith("/page/") else ""


def linked_from(nodes: list[Node]) -> set[str]:
    """The lasting addresses that these nodes, and not their children, mention or link to."""
    hrefs = {text_attr(mark, "href") for node in nodes for mark in marks(node) if mark["type"] == "link"}
    mentioned = (_mentioned(node) for node in nodes if node["type"] != "text")
    return {address for address in (*mentioned, *map(address_in, hrefs)) if address}


def mentioned_page_ids(content: Node) -> set[str]:
    return {text_attr(node, "pageId") for node in walk(content) if node["type"] == "pageMention"}


def lead_to_copies(content: Node, new_ids: dict[str, str]) -> None:
    """Changes the mentions, the embeds and the links to sections that lead to these pages."""
    for node in walk(content):
        if node["type"] in ("pageMention", "pageEmbed") and text_attr(node, "pageId") in new_ids:
            node["attrs"]["pageId"] = new_ids[node["attrs"]["pageId"]]
        for link in (node, *marks(node)):
            path, _, fragment = text_attr(link, "href").partition("#")
            if fragment and (copy_id := new_ids.get(path.removeprefix("/page/"))):
                link["attrs"]["href"] = f"/page/{copy_id}#{fragment}"


def mentioned_things(actor: User, content: Node) -> dict[str, Thing]:
    """A mention of what the actor cannot open keeps the name that it was written with."""
    return resolve(actor, {address for node in walk(content) if (address := _mentioned(node))})


def with_names(node: Node, things: dict[str, Thing]) -> Node:
    if not things:
        return node
    is_of_a_section = "#" in text_attr(node, "href")  # Its title has the section's too.
    if not is_of_a_section and (thing := things.get(_mentioned(node) or "")):
        of_page = node["type"] in ("pageMention", "pageEmbed")
        names = {"pageTitle": thing.title, "pageIcon": thing.icon} if of_page else {"title": thing.title}
        return {**node, "attrs": attrs(node) | names}
    return (
        {**node, "content": [with_names(child, things) for child in children(node)]}
        if children(node)
        else node
    )
