"""Apps whose things can be found register here, and say who may open what."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.search.terms import Item

#: An entry's scope and key.
Ref = tuple[str, str]


@dataclass
class Thing:
    id: str
    title: str
    url: str
    icon: str | None = None
    #: The names of what it is in, from the outside in.
    place: list[str] = field(default_factory=list)
    #: Its own fields in the API.
    extra: dict[str, Any] = field(default_factory=dict)


class Source:
    #: As the API names it.
    type: str
    #: The first letter of its scopes.
    letter: str
    #: Its matches come after all others.
    minor = False

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        """Those that the actor may search."""
        raise NotImplementedError

    def scopes_to_sync(self, actor: User) -> list[str]:
        """Those, and any that are the actor's but out of sight."""
        return self.scopes(actor)

    def all_scopes(self) -> Iterable[str]:
        raise NotImplementedError

    def items(self, scope: str) -> Iterable[Item] | None:
        """What the index should hold. None for what the database does not know."""
        return None

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        """Leaves out whatever has gone."""
        raise NotImplementedError

    def named(self, actor: User, ids: list[str]) -> dict[str, Thing]:
        """By the id in its lasting address, and only what the actor may open."""
        return {}

    def linking_by_name(self, actor: User, key: str) -> list[tuple[str, Thing]]:
        """What links to one of its things in some other way than by its lasting address."""
        return []

    def tagged(self, actor: User, tag_id: str) -> QuerySet | None:
        """The keys of its things that have this tag. None if they have no tags."""
        return None


sources: dict[str, Source] = {}


def register(*more: Source) -> None:
    sources.update({source.letter: source for source in more})
