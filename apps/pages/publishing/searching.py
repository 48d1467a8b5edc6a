"""A site's own search. The index has private notes too, so it only names the pages worth reading."""

from typing import NamedTuple

from apps.core.bulk import batched
from apps.core.trees import subtree_ids
from apps.pages.models import Page
from apps.pages.publishing.content import public_content
from apps.pages.publishing.site import Site
from apps.richtext.to_text import to_text
from apps.search.engine import Lookup, key_among
from apps.search.highlights import Highlighter
from apps.search.query import Query, parse
from apps.search.terms import IN_TITLE
from apps.search.words import words

MOST_SHOWN = 30
MOST_READ = 200


class Hit(NamedTuple):
    id: str
    title: str
    #: These two are HTML: escaped text, and <mark>.
    title_highlight: str
    highlight: str


def search_site(site: Site, text: str) -> list[Hit]:
    """Pages with the words in their title first."""
    query = parse(text)
    if not query.words:
        return []
    highlighter, hits = Highlighter(query), []
    for ids in batched(_candidates(site, query), MOST_SHOWN):
        pages = site.pages(ids).in_bulk()
        for page in (pages[pk] for pk in ids if pk in pages):
            shown = to_text(public_content(site, page))
            if _has_all(highlighter, query, f"{page.title}\n{shown}"):
                hits.append(
                    Hit(page.pk, page.title, highlighter.title(page.title)[0], highlighter.context(shown))
                )
        if len(hits) >= MOST_SHOWN:
            break
    return hits[:MOST_SHOWN]


def _candidates(site: Site, query: Query) -> list[str]:
    below = key_among(Page.objects.filter(pk__in=subtree_ids(site.top)).values("pk"))
    lookup = Lookup([f"w{site.top.workspace_id}"], query.phrases, [("w", below)])
    titled, anywhere = (
        {key for (key,) in lookup.find(query.choices(mark, prefix=True), MOST_READ, "entry.key")}
        for mark in (IN_TITLE, "")
    )
    return sorted(
        (pk for pk in site.entries if pk in titled or pk in anywhere), key=lambda pk: pk not in titled
    )


def _has_all(highlighter: Highlighter, query: Query, text: str) -> bool:
    in_order = f" {' '.join(words(text))} " if query.phrases else ""
    return highlighter.finds_all(text) and all(phrase in in_order for phrase in query.phrases)
