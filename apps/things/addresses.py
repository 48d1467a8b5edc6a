"""Lasting addresses such as /list/<id>, and what they lead to now."""

import re
from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Case, F, QuerySet, Value, When
from django.db.models.expressions import Expression
from django.db.models.functions import Cast, Concat, Replace, Substr
from django.db.models.lookups import Exact, Lookup, Range, StartsWith

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.things.kinds import Thing, by_kind, kinds

MOST_RESOLVED = 2000
#: A screen's address may begin with what the thing is in, as /project/<id>/document/<id> does.
_ADDRESS = re.compile(r"(?:/[a-z]+/[\w-]{1,36})?/([a-z]+)/([\w-]{1,36})(?:[?#].*)?")


class AddressField(models.CharField):
    """Refers to a thing of any kind. Its row goes when the thing does: see `orphans`."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{**options, "max_length": 64})


@AddressField.register_lookup
class OfKind(Lookup):
    """`thing__of_kind="page"`. For a LIKE, SQLite uses no index and compiles the statement anew each time."""

    lookup_name = "of_kind"

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return compiler.compile(StartsWith(self.lhs, f"/{self.rhs}/"))

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        after_the_slash = "0"
        return compiler.compile(Range(self.lhs, (f"/{self.rhs}/", f"/{self.rhs}{after_the_slash}")))


def address_in(url: str) -> str | None:
    """The lasting form of a link to one of our own things."""
    found = _ADDRESS.fullmatch(url.removeprefix(settings.PUBLIC_URL))
    if found and (kind := kinds.get(found[1])) and (key := kind.clean_key(found[2])):
        return kind.address(key)
    return None


def required_address(text: str, name: str = "thing") -> str:
    if address := address_in(text):
        return address
    raise Invalid(f"{name}: Must be a thing's address, like /page/<id>, /project/<id> or /list/<id>.")


def resolve(actor: User, addresses: Iterable[str]) -> dict[str, Thing]:
    """Those that the actor may open."""
    return {
        kind.address(key): thing
        for kind, keys in by_kind(addresses)
        for key, thing in kind.named(actor, keys[:MOST_RESOLVED]).items()
    }


def addresses_of(kind: str, rows: QuerySet) -> QuerySet:
    """A subquery, for a kind whose key is its primary key, and text."""
    return rows.values_list(Concat(Value(f"/{kind}/"), "pk", output_field=models.TextField()))


def key_of(column: str | F, kind: str, like: models.Field | None = None) -> Expression:
    """The key in a column of addresses of this kind, as a value that compares with the field `like`."""
    key: Expression = Substr(column, len(kind) + 3)
    if like is None or isinstance(like, models.CharField):
        return key
    if isinstance(like, models.UUIDField):
        key = Replace(key, Value("-"), Value(""))
    # PostgreSQL may try the cast before it has filtered out the other kinds.
    return Case(When(Exact(Substr(column, 1, len(kind) + 2), f"/{kind}/"), then=Cast(key, like.clone())))
