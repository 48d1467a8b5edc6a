from typing import Any

from apps.audit.models import Record


def record(action: str, actor: Any, subject: object = "", **details: Any) -> None:
    """Call it in the transaction of what it records. `actor` is a user, or None. Pass no secret."""
    Record.objects.create(
        action=action,
        actor_id=actor.pk if actor else "",
        actor_email=actor.email if actor else "",
        subject=str(subject)[:500],
        details=details,
    )
