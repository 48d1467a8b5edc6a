"""Threads in the search index. A page is a scope, so its threads go out of sight and come back with it."""

from collections.abc import Iterable
from dataclasses import replace

from django.db.models import Exists, OuterRef, QuerySet, Value
from django.db.models.functions import Concat

from apps.accounts.models import User
from apps.comments.models import Thread
from apps.core.prepared import Prepared
from apps.pages.access import access_tag, pages_of, visible_pages
from apps.pages.models import Page
from apps.search import index
from apps.search.models import Entry
from apps.search.sources import Ref, Source
from apps.search.terms import Item
from apps.things.kinds import AccessFacts, Thing, kinds


def _item(thread: Thread) -> Item:
    return Item(f"c{thread.page_id}", thread.pk, "", "\n".join(each.body for each in thread.comments.all()))


def index_thread(page_id: str, thread_id: str) -> None:
    if thread := Thread.objects.filter(pk=thread_id).first():
        index.put([_item(thread)])
    else:
        index.remove(f"c{page_id}", [thread_id])


def _discussed(pages: QuerySet[Page]) -> QuerySet:
    return pages.filter(pk__in=Thread.objects.values("page")).values_list("pk", "workspace")


def _scopes(pages: QuerySet[Page]) -> list[str]:
    return [f"c{page_id}" for page_id, _ in _discussed(pages)]


_visible = Prepared(lambda user_id: _discussed(visible_pages(user_id)))


class CommentSource(Source):
    type, letter, minor = "page", "c", True
    name = "thread"

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return {}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        return {}

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        return [f"c{page_id}" for page_id, home in _visible(actor.pk) if home == (workspace_id or home)]

    def scopes_to_sync(self, actor: User) -> list[str]:
        """Also those that a restore has left without a thread."""
        indexed = pages_of(actor).filter(
            Exists(Entry.objects.filter(scope=Concat(Value("c"), OuterRef("pk"))))
        )
        return list(
            {*_scopes(pages_of(actor)), *(f"c{each}" for each in indexed.values_list("pk", flat=True))}
        )

    def all_scopes(self) -> Iterable[str]:
        return _scopes(Page.objects.all())

    def items(self, scope: str) -> Iterable[Item]:
        return map(_item, Thread.objects.filter(page=scope[1:]).prefetch_related("comments"))

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        pages = kinds["page"].named(actor, [scope[1:] for scope, _ in refs])
        return {
            (scope, thread): replace(
                page,
                url=f"{page.url}?thread={thread}",
                place=["Comment"],
                extra={**page.extra, "thread_id": thread},
            )
            for scope, thread in refs
            if (page := pages.get(scope[1:]))
        }

    def tagged(self, actor: User, tag_id: str) -> QuerySet:
        return Thread.objects.filter(page__page_tags__tag=access_tag(actor, tag_id)).values("pk")
