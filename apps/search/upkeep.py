"""Checks and rebuilds the index from the things themselves."""

from collections.abc import Iterator
from typing import Any

from django.db import DatabaseError, connection

from apps.accounts.models import User
from apps.core.migrating import is_migrated
from apps.search import index
from apps.search.models import Build, Entry
from apps.search.sources import sources
from apps.search.terms import FORMAT, Item


def sync_for(user: User) -> None:
    """Bring the index up to date with all of this person's pages, documents and lists."""
    for source in sources().values():
        for scope in source.scopes_to_sync(user):
            _sync(scope)


def rebuild() -> None:
    if connection.vendor == "sqlite":
        _tell_fts("'rebuild', NULL")
    for source in sources().values():
        source.before_rebuild()
        for scope in list(source.all_scopes()):
            _sync(scope)
    clear_orphans()
    Build.objects.update_or_create(pk=1, defaults={"format": FORMAT})


def _sync(scope: str) -> None:
    if (items := sources()[scope[0]].items(scope)) is not None:
        index.sync(scope, items)


def rebuild_if_outdated(**_: Any) -> None:
    """After migrating. A migration itself must not call code that later releases will change."""
    if is_migrated() and not Build.objects.filter(format=FORMAT).exists():
        rebuild()


def clear_orphans() -> None:
    """Nobody can search these: their workspace, project or account has gone."""
    stored = set(Entry.objects.values_list("scope", flat=True).distinct())
    for scope in stored.difference(*(source.all_scopes() for source in sources().values())):
        index.drop(scope)


def problems() -> Iterator[str]:
    if connection.vendor == "sqlite":
        try:
            _tell_fts("'integrity-check', 1")
        except DatabaseError:
            yield "The full-text index does not match its entries"
    for source in sources().values():
        for scope in list(source.all_scopes()):
            for wrong in (
                index.differences(scope, items) if (items := source.items(scope)) is not None else ()
            ):
                if isinstance(wrong, Item):
                    yield f"The entry of {source.type} {wrong.key} is missing or out of date"
                else:
                    yield f"There is an entry of {source.type} {wrong}, which has gone"


def _tell_fts(command: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO search_terms (search_terms, rank) VALUES ({command})")
