from collections.abc import Iterable

from django.db import models


class Role(models.TextChoices):
    """From the highest down. Each may do all that those below it may."""

    OWNER = "owner"
    EDITOR = "editor"
    COMMENTER = "commenter"
    VIEWER = "viewer"


_RANKS: dict[str | None, int] = {None: 0} | {role: rank for rank, role in enumerate(reversed(Role), 1)}


def allows(role: str | None, needed: str) -> bool:
    return _RANKS[role] >= _RANKS[needed]


def highest(roles: Iterable[str | None]) -> str | None:
    return max(roles, key=_RANKS.__getitem__, default=None)


def at_least(needed: str) -> list[str]:
    return [role for role in Role.values if allows(role, needed)]


def above(role: str) -> list[str]:
    return at_least(role)[:-1]
