"""Who takes over a workspace or a project whose owner's account is deleted."""

from collections.abc import Sequence
from typing import Any

from apps.accounts.models import User
from apps.core.roles import Role
from apps.core.templatetags.ui import counted


def successor(staying: Sequence[Any]) -> User | None:
    """Of these members, the owner of longest standing. A blocked one only if everyone else is blocked too."""
    able = [member for member in staying if member.user.is_active] or staying
    return next((member.user for member in able if member.role == Role.OWNER), None)


def who_loses(members: Sequence[Any]) -> str:
    emails = ", ".join(member.user.email for member in members[:10]) + (", …" if len(members) > 10 else "")
    return f"It has {counted(len(members), 'member')}: {emails}." if members else "It has no members."
