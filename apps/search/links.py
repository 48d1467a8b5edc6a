"""Lasting addresses such as /list/<id>: what they lead to now, and what links to them."""

import re
from collections import defaultdict
from collections.abc import Iterable

from django.conf import settings

from apps.accounts.models import User
from apps.core.ids import parse_uuid
from apps.search.engine import Lookup
from apps.search.finding import present
from apps.search.sources import Thing, sources
from apps.search.terms import link_term

MOST_BACKLINKS = 100
_ULID, _UUID = "[0-9A-Z]{26}", "[0-9a-f-]{32,36}"
_ADDRESS = re.compile(
    rf"/(?:(page|list|file)/({_ULID})|(?:project/{_UUID}/)?(document)/({_UUID}))(?:[?#].*)?"
)


def address_in(url: str) -> str | None:
    """The lasting form of a link to one of our own things."""
    if not (found := _ADDRESS.fullmatch(url.removeprefix(settings.PUBLIC_URL))):
        return None
    return f"/{found[1]}/{found[2]}" if found[1] else f"/document/{parse_uuid(found[4])}"


def resolve(actor: User, addresses: Iterable[str]) -> dict[str, Thing]:
    """Those that the actor may open."""
    ids = defaultdict(list)
    for address in addresses:
        ids[address.split("/")[1]].append(address.split("/")[2])
    return {
        f"/{source.type}/{key}": thing
        for source in sources.values()
        if source.type in ids
        for key, thing in source.named(actor, ids[source.type][:2000]).items()
    }


def linking_to(actor: User, address: str, scopes: list[str] | None = None) -> list[tuple[str, Thing]]:
    """The pages and documents, of those that the actor may open, with their types."""
    if scopes is None:
        linkers = (
            source for source in sources.values() if source.type in ("page", "document") and not source.minor
        )
        scopes = [scope for source in linkers for scope in source.scopes(actor)]
    refs = Lookup(scopes).find([[link_term(address)]], MOST_BACKLINKS, "entry.scope, entry.key")
    return [
        (kind, thing) for kind, thing in present(actor, refs).values() if f"/{kind}/{thing.id}" != address
    ]


def backlinks(actor: User, address: str) -> list[tuple[str, Thing]]:
    kind, key = address.split("/")[1:]
    found = linking_to(actor, address)
    for source in (source for source in sources.values() if source.type == kind):
        found += source.linking_by_name(actor, key)
    return sorted(
        {(kind, thing.id): (kind, thing) for kind, thing in found}.values(), key=lambda pair: pair[1].title
    )
