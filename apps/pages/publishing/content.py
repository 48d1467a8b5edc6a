"""A page's text for a link's visitors: without private notes, and naming nothing that they cannot open."""

from collections import defaultdict
from collections.abc import Callable

from django.core.cache import cache
from django.utils.crypto import salted_hmac

from apps.attachments.references import PREFIX, readdressed
from apps.core import jsontext
from apps.pages.mentions import page_of
from apps.pages.models import Page
from apps.pages.publishing.site import Site
from apps.richtext.document import Node, attrs, children, text_attr, walk
from apps.richtext.links import view_address, view_ids, with_urls
from apps.richtext.privacy import footnote_key, is_private, private_test, without_private

#: The type of the node that stands in for what a visitor may not see.
WITHHELD = "withheld"
#: What a visitor has deleted is remembered so long, in case they undo that.
UNDO_SECONDS, MOST_UNDONE = 24 * 3600, 200
#: The attribute in which each type of stand-in has its key.
_KEYED = {WITHHELD: "key", "listView": "viewId"}
_NAMING = ("pageMention", "pageEmbed", "itemMention")


def public_content(site: Site, page: Page, *, editable: bool = False) -> Node:
    """If it is `editable`, each thing that is left out has a stand-in with a key, which `restored` knows.

    A list's view always has one, by whose key the site can tell later whether to show it.
    """
    content = page.content if editable else without_private(page.content)
    is_withheld = _withheld_test(site, content)

    def shown(node: Node) -> Node:
        if node["type"] == "listView" and not is_private(node):
            site.views[key := _key(page, node)] = view_ids(node)
            return {"type": "listView", "attrs": {"viewId": key}}
        if is_withheld(node):
            stand_in = {"type": WITHHELD, "text": _label(node)}
            return stand_in | {"attrs": {"key": _key(page, node)}} if editable else stand_in
        if node["type"] in ("pageMention", "pageEmbed"):
            entry = site.entries[page_of(node)]
            icon = {"pageIcon": entry.icon} if node["type"] == "pageMention" else {}
            return {**node, "attrs": attrs(node) | {"pageTitle": entry.title} | icon}
        inside = [child for child in children(node) if editable or not is_only_withheld(child)]
        return {**node, "content": [*map(shown, inside)]} if children(node) else node

    def is_only_withheld(block: Node) -> bool:
        """Such as the line that leads to a private subpage, which would only say that there is one."""
        if block["type"] != "paragraph":
            return block["type"] == "pageEmbed" and is_withheld(block)
        parts = [each for each in children(block) if each["type"] != "text" or each["text"].strip()]
        return bool(parts) and all(map(is_withheld, parts))

    return _readdressed(shown(content), PREFIX, site.link.attachments_path)


def _label(node: Node) -> str:
    if node["type"] not in _NAMING or is_private(node):
        return "Private note"
    return "Unpublished page" if page_of(node) or node["type"] != "itemMention" else "Unpublished item"


def public_cover(site: Site, page: Page) -> str | None:
    return page.cover and readdressed(page.cover, PREFIX, site.link.attachments_path)


def restored(site: Site, sent: Node, earlier: Callable[[], list[Node]]) -> Node:
    """What a visitor sent, with its stand-ins replaced from the page, or else from its `earlier` texts."""
    sent = _readdressed(sent, site.link.attachments_path, PREFIX)
    _keep_footnotes_apart(sent, site.top.content)
    keys = {text_attr(node, _KEYED[node["type"]]) for node in walk(sent) if node["type"] in _KEYED}
    originals = _originals(site, [site.top.content])
    cache.set_many(
        {
            f"withheld:{site.top.pk}:{key}": originals[key]
            for key in list(originals.keys() - keys)[:MOST_UNDONE]
        },
        UNDO_SECONDS,
    )
    if missing := sorted(filter(str.isalnum, keys - originals.keys()))[:MOST_UNDONE]:
        originals |= {key: found for key in missing if (found := cache.get(f"withheld:{site.top.pk}:{key}"))}
        originals |= _originals(site, earlier())

    def whole(node: Node) -> Node | None:
        """Each original comes back once, or a short text of stand-ins could become a very long one."""
        if node["type"] == "listView" and text_attr(node, "listId"):  # A visitor embeds none of their own.
            return {"type": "paragraph", "content": [{"type": "text", "text": view_address(node)}]}
        if node["type"] in _KEYED:
            waiting = originals.get(text_attr(node, _KEYED[node["type"]]))
            return waiting.pop() if waiting else None
        return {**node, "content": [*filter(None, map(whole, children(node)))]} if children(node) else node

    content = whole(sent) or sent
    jsontext.check_depth([content])
    return content


def _keep_footnotes_apart(sent: Node, stored: Node) -> None:
    """A visitor's reference to the label of a private footnote would make that public."""
    is_hidden = private_test(stored)
    hidden = {footnote_key(node) for node in walk(stored) if node["type"] == "footnote" and is_hidden(node)}
    for node in walk(sent) if hidden else ():
        while node["type"] in ("footnote", "footnoteRef") and footnote_key(node) in hidden:
            node["attrs"] = attrs(node) | {"label": f"{text_attr(node, 'label')}-2"}


def _withheld_test(site: Site, content: Node) -> Callable[[Node], bool]:
    is_hidden = private_test(content)

    def is_withheld(node: Node) -> bool:
        if node["type"] == "listView" or (node["type"] in _NAMING and page_of(node) not in site.entries):
            return True
        return node["type"] != "doc" and is_hidden(node)

    return is_withheld


def _originals(site: Site, texts: list[Node]) -> dict[str, list[Node]]:
    """By key, what the stand-ins of these texts stand for."""
    found = defaultdict(list)
    for text in texts:
        for node in filter(_withheld_test(site, text), walk(text)):
            found[_key(site.top, node)].append(node)
    return dict(found)


def _key(page: Page, node: Node) -> str:
    """Salted, so that a guess at the words cannot be checked."""
    return salted_hmac(
        "pages.withheld", page.pk.encode() + jsontext.dumps(node), algorithm="sha256"
    ).hexdigest()[:32]


def _readdressed(content: Node, old_prefix: str, new_prefix: str) -> Node:
    return with_urls(content, lambda url: readdressed(url, old_prefix, new_prefix))
