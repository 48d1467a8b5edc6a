"""Threads in the search index. Those on one kind of thing in one workspace are a scope.

Each hit is checked, so an entry says nothing of who can open its thing, and no change of access touches it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from dataclasses import replace
from typing import cast

from django.db.models import Q, QuerySet
from django.db.models.lookups import In

from apps.accounts.models import User
from apps.comments.access import readable_sql
from apps.comments.kinds import Commentable, commentable
from apps.comments.models import Thread, search_scope
from apps.comments.telling import thread_url
from apps.core.bulk import batched, in_batches
from apps.search import index
from apps.search.engine import Lookup
from apps.search.sources import Ref, Source
from apps.search.terms import Item
from apps.things.addresses import key_of, resolve
from apps.things.kinds import AccessFacts, Thing, by_kind, kinds_with


def _items(threads: QuerySet[Thread]) -> Iterator[Item]:
    for thread in in_batches(threads.prefetch_related("comments")):
        text = "\n".join(comment.body for comment in thread.comments.all())
        yield Item(thread.search_scope, thread.pk, "", text)


def index_threads(threads: QuerySet[Thread]) -> None:
    file_in_scopes(threads)
    index.put(_items(threads))


def file_in_scopes(threads: QuerySet[Thread]) -> None:
    """Those that are new, or whose thing has moved, get their scope and have no entry."""
    for some in batched(list(threads.values_list("pk", "thing", "search_scope"))):
        scopes, misplaced = _scopes_of(thing for _, thing, _ in some), defaultdict(list)
        for pk, thing, scope in some:
            if scope != scopes[thing]:
                misplaced[scopes[thing]].append(pk)
        for scope, ids in misplaced.items():
            Thread.objects.filter(pk__in=ids).unindex()
            Thread.objects.filter(pk__in=ids).update(search_scope=scope)


def _scopes_of(addresses: Iterable[str]) -> dict[str, str]:
    scopes: dict[str, str] = {}
    for kind, keys in by_kind(addresses):
        workspaces = cast(Commentable, kind).workspaces_of(keys)
        scopes |= {kind.address(key): search_scope(kind.name, workspaces.get(key, "")) for key in keys}
    return scopes


class ThreadSource(Source):
    """A thread is not a thing: it is found as the thing that it is on."""

    name = type = "thread"
    letter, minor = "c", True
    #: The types that are being searched.
    _wanted: Collection[str] = ()

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return {}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        return {}

    def filters(self) -> list[str]:
        return []

    def for_types(self, types: Collection[str]) -> Source | None:
        narrowed = copy(self)
        narrowed._wanted = types
        return narrowed if narrowed._kinds() else None

    def _kinds(self) -> tuple[Commentable, ...]:
        return tuple(kind for kind in kinds_with(Commentable) if kind.found_under in self._wanted)

    def add_to(self, lookup: Lookup, actor: User, workspace_id: str | None = None) -> None:
        for kind in self._kinds():
            lookup.scopes += [search_scope(kind.name, each) for each in kind.workspaces_reached(actor)]
            readable = readable_sql(actor, "entry.key", (kind,), workspace_id)
            lookup.conditions.append((search_scope(kind.name), readable))

    def scopes_to_sync(self, actor: User) -> list[str]:
        """The scopes are others' too, so a restore indexes its own threads."""
        return []

    def all_scopes(self) -> Iterable[str]:
        return set(Thread.objects.values_list("search_scope", flat=True))

    def before_rebuild(self) -> None:
        file_in_scopes(Thread.objects.all())

    def items(self, scope: str) -> Iterable[Item]:
        return _items(Thread.objects.filter(search_scope=scope))

    def type_of(self, ref: Ref) -> str:
        return commentable(f"/{ref[0][1:].partition('@')[0]}/")[0].hit_type()

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        on = dict(Thread.objects.filter(pk__in=[key for _, key in refs]).values_list("pk", "thing"))
        things = resolve(actor, on.values())
        return {
            (scope, key): _hit(on[key], things[on[key]], key) for scope, key in refs if on.get(key) in things
        }

    def tagged(self, actor: User, tag_id: str) -> QuerySet | None:
        found = [
            Q(thing__of_kind=kind.name) & Q(In(key_of("thing", kind.name), keys))
            for kind in self._kinds()
            if isinstance(kind, Source) and (keys := kind.tagged(actor, tag_id)) is not None
        ]
        return Thread.objects.filter(Q(*found, _connector=Q.OR)).values("pk") if found else None


def _hit(address: str, thing: Thing, thread_id: str) -> Thing:
    thing = commentable(address)[0].as_hit(thing)
    extra = {**thing.extra, "thread_id": thread_id}
    return replace(thing, url=thread_url(thing, thread_id), place=["Comment"], extra=extra)
