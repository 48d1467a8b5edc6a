"""What a kind of thing says in order to have comments."""

from typing import cast

from django.db.models import Exists, Field, OuterRef, Q, QuerySet

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.things.addresses import key_of
from apps.things.kinds import AccessFacts, Kind, Thing, split


class Commentable(Kind):
    #: The one of search's types under which its threads are found.
    found_under: str
    #: A thread can quote its text.
    quotable = False

    def readable_threads(self, user_id: str, workspace_id: str | None = None) -> Q:
        """`threads_about` those outside the trash that the person can open, other than by their being public.

        It is compiled once, with stand-ins for the ids. A kind that is in no workspace ignores that one.
        """
        raise NotImplementedError

    def workspaces_of(self, keys: list[str]) -> dict[str, str]:
        """For a kind that is in workspaces, so that a search passes over other teams' threads unread.

        Call `searching.index_threads` when a thing goes to another.
        """
        return {}

    def workspaces_reached(self, actor: User) -> list[str]:
        """For such a kind: those in which the actor can open any."""
        return [""]

    def threads_inside(self, key: str) -> Q | None:
        """`threads_about` its parts, if its screen has a sign on those that have open threads."""
        return None

    def lock_for_comment(self, key: str) -> None:
        """Keep out other comments on it, and its deletion, until the transaction ends."""
        self.lock(key)

    def container(self, facts: AccessFacts) -> str | None:
        """The address of the thing whose followers follow this one too."""
        return None if self.shareable else facts.sources[0]

    def maker(self, key: str, facts: AccessFacts) -> str | None:
        """The account that follows it without having asked to."""
        return facts.creator or facts.keeper

    def as_hit(self, thing: Thing) -> Thing:
        """As search gives it, for a match in one of its threads."""
        return thing

    def hit_type(self) -> str:
        return self.found_under

    def page_id(self, key: str) -> str | None:
        """For the fields of the API that are older than addresses."""
        return None


def threads_about(kind: str, rows: QuerySet, key_field: str = "id") -> Q:
    """Filters the threads on these rows, each of which is a thing of this kind."""
    key = key_of(OuterRef("thing"), kind, cast(Field, rows.model._meta.get_field(key_field)))
    return Q(Exists(rows.filter(**{key_field: key})), thing__of_kind=kind)


def commentable(address: str) -> tuple[Commentable, str]:
    kind, key = split(address)
    if not isinstance(kind, Commentable):
        raise Invalid(f"thing: A {kind.noun} has no comments.")
    return kind, key
