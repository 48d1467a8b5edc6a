"""What a kind of thing says in order to be found."""

from collections.abc import Collection, Iterable

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.search.engine import Condition, Lookup
from apps.search.terms import Item
from apps.things.kinds import Kind, Thing, kinds_with

#: An entry's scope and key.
Ref = tuple[str, str]


class Source(Kind):
    #: As the API names its hits.
    type: str
    #: The first letter of its scopes.
    letter: str
    #: Where its type stands among the filters.
    order = 100
    #: Its matches come after all others.
    minor = False
    #: Its entries say what they link to.
    has_links = False

    def filters(self) -> list[str]:
        """What it adds to the types that a search can be narrowed to."""
        return [self.type]

    def for_types(self, types: Collection[str]) -> "Source | None":
        """The part of it that a search for these types looks in."""
        return self if self.type in types else None

    def type_of(self, ref: Ref) -> str:
        return self.type

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        """Those that the actor may search."""
        raise NotImplementedError

    def condition(self, actor: User) -> Condition | None:
        """Where the actor may open only a part of a scope: SQL that is true of an `entry` that they may."""
        return None

    def add_to(self, lookup: Lookup, actor: User, workspace_id: str | None = None) -> None:
        lookup.scopes += self.scopes(actor, workspace_id)
        if condition := self.condition(actor):
            lookup.conditions.append((self.letter, condition))

    def scopes_to_sync(self, actor: User) -> list[str]:
        """Those, and any that are the actor's but out of sight."""
        return self.scopes(actor)

    def all_scopes(self) -> Iterable[str]:
        raise NotImplementedError

    def before_rebuild(self) -> None:
        """For a kind that stores which scope each of its things is in."""

    def items(self, scope: str) -> Iterable[Item] | None:
        """What the index should hold. None for what the database does not know."""
        return None

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        """Leaves out whatever has gone."""
        things = self.named(actor, [key for _, key in refs])
        return {ref: things[ref[1]] for ref in refs if ref[1] in things}

    def linking_by_name(self, actor: User, key: str) -> list[tuple[str, Thing]]:
        """What links to one of its things in some other way than by its lasting address."""
        return []

    def tagged(self, actor: User, tag_id: str) -> QuerySet | None:
        """The keys of its things that have this tag. None if they have no tags."""
        return None


def sources() -> dict[str, Source]:
    """By letter."""
    return {source.letter: source for source in kinds_with(Source)}


def types() -> list[str]:
    in_order = sorted(kinds_with(Source), key=lambda each: each.order)
    return list(dict.fromkeys(name for each in in_order for name in each.filters()))
