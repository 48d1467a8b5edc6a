"""A page's text for a link's visitors: without private notes, and naming nothing that they cannot open."""

from collections.abc import Callable

from django.utils.crypto import salted_hmac

from apps.attachments.references import PREFIX, readdressed
from apps.core import jsontext
from apps.pages.models import Page
from apps.pages.publishing.site import Site
from apps.richtext.document import Node, attrs, children, text_attr, walk
from apps.richtext.links import with_urls
from apps.richtext.privacy import footnote_key, private_test, without_private

#: The type of the node that stands in for what a visitor may not see.
WITHHELD = "withheld"
_LABELS = {
    "pageMention": "Unpublished page",
    "pageEmbed": "Unpublished page",
    "itemMention": "Unpublished item",
}


def public_content(site: Site, page: Page, *, editable: bool = False) -> Node:
    """If it is `editable`, each thing that is left out has a stand-in with a key, which `restored` knows."""
    content = page.content if editable else without_private(page.content)
    is_withheld = _withheld_test(site, content)

    def shown(node: Node) -> Node:
        if is_withheld(node):
            label = _LABELS.get(node["type"], "Private note")
            return {"type": WITHHELD, "text": label} | (
                {"attrs": {"key": _key(page, node)}} if editable else {}
            )
        if node["type"] in _LABELS and not editable:
            entry = site.entries[text_attr(node, "pageId")]
            return {**node, "attrs": attrs(node) | {"pageTitle": entry.title, "pageIcon": entry.icon}}
        return {**node, "content": [*map(shown, children(node))]} if children(node) else node

    return _readdressed(shown(content), PREFIX, site.link.attachments_path)


def public_cover(site: Site, page: Page) -> str | None:
    return page.cover and readdressed(page.cover, PREFIX, site.link.attachments_path)


def restored(site: Site, sent: Node, earlier: Callable[[], list[Node]]) -> Node:
    """What a visitor sent, with its stand-ins replaced from the page, or else from its `earlier` texts."""
    sent = _readdressed(sent, site.link.attachments_path, PREFIX)
    _keep_footnotes_apart(sent, site.top.content)
    keys = {text_attr(node, "key") for node in walk(sent) if node["type"] == WITHHELD}
    if not keys:
        return sent
    originals = _originals(site, [site.top.content])
    if not keys <= originals.keys():
        originals |= _originals(site, earlier())

    def whole(node: Node) -> list[Node]:
        if node["type"] == WITHHELD:
            return originals.get(text_attr(node, "key"), [])
        return (
            [{**node, "content": [each for child in children(node) for each in whole(child)]}]
            if children(node)
            else [node]
        )

    return whole(sent)[0]


def _keep_footnotes_apart(sent: Node, stored: Node) -> None:
    """A visitor's reference to the label of a private footnote would make that public."""
    is_private = private_test(stored)
    hidden = {footnote_key(node) for node in walk(stored) if node["type"] == "footnote" and is_private(node)}
    for node in walk(sent) if hidden else ():
        while node["type"] in ("footnote", "footnoteRef") and footnote_key(node) in hidden:
            node["attrs"] = attrs(node) | {"label": f"{text_attr(node, 'label')}-2"}


def _withheld_test(site: Site, content: Node) -> Callable[[Node], bool]:
    is_private = private_test(content)

    def is_withheld(node: Node) -> bool:
        if node["type"] in _LABELS and (
            node["type"] == "itemMention" or text_attr(node, "pageId") not in site.entries
        ):
            return True
        return node["type"] != "doc" and is_private(node)

    return is_withheld


def _originals(site: Site, texts: list[Node]) -> dict[str, list[Node]]:
    found = {}
    for text in texts:
        is_private = private_test(text)
        for node in walk(text):
            if node["type"] in _LABELS or is_private(node):
                found[_key(site.top, node)] = [node]
    return found


def _key(page: Page, node: Node) -> str:
    """Salted, so that a guess at the words cannot be checked."""
    return salted_hmac(
        "pages.withheld", page.pk.encode() + jsontext.dumps(node), algorithm="sha256"
    ).hexdigest()[:32]


def _readdressed(content: Node, old_prefix: str, new_prefix: str) -> Node:
    return with_urls(content, lambda url: readdressed(url, old_prefix, new_prefix))
