"""What links to a thing."""

from apps.accounts.models import User
from apps.search.engine import Lookup
from apps.search.finding import present
from apps.search.sources import Source, sources
from apps.search.terms import link_term
from apps.things.kinds import Thing, split

MOST_BACKLINKS = 100


def linking_to(actor: User, address: str, scopes: list[str] | None = None) -> list[tuple[str, Thing]]:
    """The pages and documents, of those that the actor may open, with their types."""
    lookup = Lookup(scopes or [])
    for source in sources().values() if scopes is None else ():
        if source.has_links:
            source.add_to(lookup, actor)
    refs = lookup.find([[link_term(address)]], MOST_BACKLINKS, "entry.scope, entry.key")
    return [
        (kind, thing) for kind, thing in present(actor, refs).values() if f"/{kind}/{thing.id}" != address
    ]


def backlinks(actor: User, address: str) -> list[tuple[str, Thing]]:
    found, (kind, key) = linking_to(actor, address), split(address)
    if isinstance(kind, Source):
        found += kind.linking_by_name(actor, key)
    return sorted(
        {(kind, thing.id): (kind, thing) for kind, thing in found}.values(), key=lambda pair: pair[1].title
    )
