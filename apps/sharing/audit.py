from typing import Any

from apps.accounts.models import User
from apps.audit.log import record
from apps.things.kinds import split


def record_on(action: str, actor: User, address: str, title: str, subject: object, **details: Any) -> None:
    kind, key = split(address)
    record(action, actor, subject or "Anyone with the link", **{kind.name: key}, name=title, **details)
