import enum
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db import models
from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.accounts.models import User
from apps.backups.format.columns import Column, Me, Value
from apps.core.roles import Role
from apps.projects.models import Member, Project
from apps.workspaces.models import Membership, Workspace

#: By the model's attribute names.
Row = dict[str, Any]


class Room(enum.Enum):
    PAGES = "pages"
    PROJECTS = "projects"
    LISTS = "lists"
    INBOX = "inbox"


@dataclass(frozen=True)
class Scope:
    """Some of one person's data."""

    user: User
    workspaces: QuerySet[Workspace]
    projects: QuerySet[Project]


def owned_by(user: User) -> Scope:
    owning = Membership.objects.filter(user=user, role=Role.OWNER).values("workspace")
    return Scope(user, Workspace.objects.filter(pk__in=owning), Project.objects.filter(owner=user))


def replaceable_by(user: User, rooms: frozenset[Room]) -> Scope:
    """What they own in these rooms, and have no other member in."""
    owned = owned_by(user)
    teammates = Membership.objects.filter(workspace=OuterRef("pk")).exclude(user=user)
    members = Member.objects.filter(project=OuterRef("pk")).exclude(user=user)
    return Scope(
        user,
        owned.workspaces.exclude(Exists(teammates)) if Room.PAGES in rooms else owned.workspaces.none(),
        owned.projects.exclude(Exists(members)) if Room.PROJECTS in rooms else owned.projects.none(),
    )


@dataclass(eq=False)
class Table:
    #: Its key under `data`.
    name: str
    model: type[models.Model]
    room: Room
    #: Selects the rows that belong to a scope.
    within: Callable[[Scope], Q]
    #: Every field of the model.
    columns: Mapping[str, Column]
    #: Narrows what is written, but not what a restore replaces.
    only: Q = field(default_factory=Q)
    #: An order that is the same on every instance.
    order: tuple[str, ...] = ("id",)
    #: What tells its rows apart, and what to keep of each in `Plan.index`.
    key: tuple[str, ...] = ("id",)
    remember: tuple[str, ...] = ()
    #: Takes a row and the `Plan`. Checks the row against others, and fills in what derives from it.
    finish: Callable[[Row, Any], None] | None = None
    #: A restore deletes these rows itself. Those of other tables go with them, by cascade.
    root: bool = False
    #: Added after version 2.0.0, so a file may lack it.
    optional: bool = False
    #: A row may be megabytes long, so few are fetched at a time.
    bulky: bool = False

    def rows(self, scope: Scope) -> QuerySet:
        return self.model._base_manager.filter(self.within(scope))

    @cached_property
    def fields(self) -> dict[str, models.Field]:
        return {each.attname: each for each in self.model._meta.fields}

    @cached_property
    def written(self) -> list[tuple[str, str, Value]]:
        """Each column that is in the file: its attribute, its key there, and itself."""
        return [
            (attname, column.key(attname), column)
            for attname, column in self.columns.items()
            if isinstance(column, Value)
        ]

    @cached_property
    def unique_sets(self) -> set[tuple[str, ...]]:
        """The key, and those of the model's unique constraints that a file could break."""
        meta = self.model._meta
        groups = [
            *(constraint.fields for constraint in meta.total_unique_constraints),
            *([each.name] for each in meta.fields if each.unique),
        ]
        attnames = {each.name: each.attname for each in meta.fields}
        found = {
            tuple(attnames[name] for name in group if not isinstance(self.columns[attnames[name]], Me))
            for group in groups
        }
        return {self.key} | {
            names for names in found if all(isinstance(self.columns[name], Value) for name in names)
        }

    def key_of(self, row: Row) -> Any:
        return row[self.key[0]] if len(self.key) == 1 else tuple(row[name] for name in self.key)
