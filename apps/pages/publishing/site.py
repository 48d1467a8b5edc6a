"""The pages that a link shows, and their order."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from apps.core.errors import NotFound
from apps.core.prepared import Prepared
from apps.core.trees import subtree_ids
from apps.links.access import visit_by
from apps.links.models import Link
from apps.pages.models import Inheritance, Page

_site_links = Prepared(lambda addresses: Link.objects.filter(thing__in=addresses, include_subpages=True))


class Entry(NamedTuple):
    id: str
    parent_id: str | None
    title: str
    icon: str | None


def _cut_off_below(top: Page) -> Exists:
    """True of a page under `top` that is restricted, or is in one that is, further down than `top`."""
    line = [f"/page/{pk}" for pk in (*top.ancestor_ids, top.pk)]
    return Exists(Inheritance.objects.filter(page=OuterRef("pk"), restricted=True).exclude(source__in=line))


class Site:
    def __init__(self, link: Link, top: Page) -> None:
        self.link, self.top = link, top
        #: The ids of the lists and views in the texts that have been read, by their stand-ins' keys.
        self.views: dict[str, tuple[str, str]] = {}

    @cached_property
    def _children(self) -> dict[str | None, list[Entry]]:
        children = defaultdict(list)
        if self.link.include_subpages:
            below = Page.objects.filter(~_cut_off_below(self.top), pk__in=subtree_ids(self.top))
            shown = below.filter(trashed_at=None, is_template=False).order_by("position", "id")
            for row in shown.values_list(*Entry._fields):
                children[row[1]].append(Entry._make(row))
        return children

    @cached_property
    def entries(self) -> dict[str, Entry]:
        """In reading order. What is under a page that is left out is left out too."""
        found, waiting = {}, [Entry(self.top.pk, None, self.top.title, self.top.icon)]
        while waiting:
            entry = waiting.pop()
            found[entry.id] = entry
            waiting += self.children_of(entry.id)[::-1]
        return found

    def children_of(self, page_id: str) -> list[Entry]:
        return self._children.get(page_id, [])

    def line_to(self, page_id: str) -> Iterator[Entry]:
        """From the page up to the top."""
        entry = self.entries.get(page_id)
        while entry:
            yield entry
            entry = self.entries.get(entry.parent_id or "")

    def pages(self, ids: list[str]) -> QuerySet[Page]:
        return Page.objects.filter(pk__in=[pk for pk in ids if pk in self.entries])

    def page(self, page_id: str | None) -> Page:
        if page_id in (None, self.top.pk):
            return self.top
        if not (page := page_id and self.pages([page_id]).first()):
            raise NotFound("This link does not lead to such a page")
        return page

    def path_of(self, page_id: str) -> str:
        return self.link.path if page_id == self.top.pk else f"{self.link.path}/{page_id}"


def sites_above(page: Page) -> list[Link]:
    """Whether or not they work now, or show the page."""
    return list(_site_links([f"/page/{pk}" for pk in page.ancestor_ids])) if page.path else []


def is_in_a_site(page: Page) -> bool:
    visits = filter(None, (visit_by(link) for link in sites_above(page) if not link.expired))
    return any(page.pk in Site(visit.link, visit.subject).entries for visit in visits)
