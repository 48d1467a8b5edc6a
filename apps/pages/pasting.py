"""Pasted Markdown as a document."""

from django.conf import settings

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.pages.access import reached_workspaces, visible_pages
from apps.pages.models import Page
from apps.richtext.anchors import name_in
from apps.richtext.document import InvalidDocument, Node, children, text_attr, walk
from apps.richtext.markdown import from_markdown
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.markdown.wikilinks import Wikilink, in_place_of, wikilink_in

MOST_NAMES = 200


def pasted(markdown: str, actor: User | None = None, workspace_id: str | None = None) -> Node:
    """A wikilink leads to the page of that title in the workspace, or with none in any of the actor's.

    Any other stays as it was typed.
    """
    try:
        depth = settings.MAX_JSON_DEPTH - 4
        document = from_markdown(markdown, max_depth=depth, wikilinks=True, breaks=True, guessed=True)
    except InvalidDocument as error:
        raise Invalid(f"markdown: {error}") from error
    names = list({link.name: None for node in walk(document) if (link := wikilink_in(node))})[:MOST_NAMES]
    pages: dict[str, Page] = {}
    if actor and names:
        titled = visible_pages(actor).filter(
            workspace__in=[workspace_id] if workspace_id else reached_workspaces(actor), title__in=names
        )
        pages = {page.title: page for page in titled.order_by("-created_at")}
    return _linked(document, pages)


def _linked(node: Node, pages: dict[str, Page]) -> Node:
    if wikilink := wikilink_in(node):
        return in_place_of(node, _named(node, wikilink, pages.get(wikilink.name)))
    return (
        {**node, "content": [_linked(child, pages) for child in children(node)]} if children(node) else node
    )


def _named(node: Node, wikilink: Wikilink, page: Page | None) -> Node:
    section = name_in(wikilink.fragment)
    if page is None and (wikilink.name or not section):
        return {"type": "text", "text": text_attr(node, "src")}
    if page and wikilink.embeds and node["type"] == "imageBlock":
        return make("pageEmbed", pageId=page.pk, pageTitle=page.title, section=section)
    if page and not (section or wikilink.label):
        return make("pageMention", pageId=page.pk, pageTitle=page.title, pageIcon=page.icon)
    href = (page.address if page else "") + (section and f"#{section}")
    return {"type": "text", "text": wikilink.text, "marks": [make("link", href=href)]}
