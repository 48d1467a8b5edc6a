"""Writes to the index. Callers make them in the transaction that changes the thing itself."""

from collections.abc import Iterable

from django.db import connection, transaction
from django.db.models import QuerySet, TextField, Value
from django.db.models.functions import Concat, Substr

from apps.core.bulk import batched
from apps.search.models import Entry
from apps.search.terms import Item, scope_term, terms_of

#: Highlights come from this much of a text. All of it is searched.
KEPT_CHARACTERS = 200_000
_UPSERT = """
INSERT INTO search_entry (scope, key, hidden, digest, title, terms, text) VALUES (%s, %s, %s, %s, %s, %s, %s)
ON CONFLICT (scope, key) DO UPDATE SET hidden = excluded.hidden, digest = excluded.digest,
    title = excluded.title, terms = excluded.terms, text = excluded.text
WHERE search_entry.digest <> excluded.digest OR search_entry.hidden <> excluded.hidden
"""


def put(items: Iterable[Item]) -> None:
    for some in batched(items):
        rows = [
            (
                each.scope,
                each.key,
                each.hidden,
                each.digest(),
                each.title,
                terms_of(each),
                each.text[:KEPT_CHARACTERS],
            )
            for each in some
        ]
        with transaction.atomic(savepoint=False), connection.cursor() as cursor:
            cursor.executemany(_UPSERT, rows)


def entries(scope: str, keys: Iterable[str] | QuerySet) -> QuerySet[Entry]:
    return Entry.objects.filter(scope=scope, key__in=keys)


def remove(scope: str, keys: Iterable[str]) -> None:
    for some in batched(keys):
        entries(scope, some).delete()


def drop(scope: str) -> None:
    """Outside a transaction it works in short ones, so that other writers get their turn."""
    while ids := list(Entry.objects.filter(scope=scope).values_list("pk", flat=True)[:2000]):
        Entry.objects.filter(pk__in=ids).delete()


def differences(scope: str, items: Iterable[Item]) -> Iterable[Item | str]:
    """The items that the index has wrong or lacks, and then the keys that it should not have."""
    known = Entry.objects.filter(scope=scope).values_list("key", "digest", "hidden")
    stored = {key: (digest, hidden) for key, digest, hidden in known.iterator()}
    yield from (item for item in items if stored.pop(item.key, None) != (item.digest(), item.hidden))
    yield from stored


def sync(scope: str, items: Iterable[Item]) -> None:
    for some in batched(differences(scope, items), 200):
        put(each for each in some if isinstance(each, Item))
        remove(scope, (each for each in some if isinstance(each, str)))


def move(scope: str, keys: QuerySet, to: str) -> None:
    """The scope is the first of an entry's terms."""
    terms = Concat(
        Value(scope_term(to)), Substr("terms", len(scope_term(scope)) + 1), output_field=TextField()
    )
    entries(scope, keys).update(scope=to, terms=terms)
