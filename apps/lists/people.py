"""Who can be put in a person column, and telling them when they are."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.text import Truncator

from apps.accounts.models import User
from apps.comments.access import subject_for
from apps.comments.mentions import known_to, readers_of
from apps.lists.models import List, Row, row_title
from apps.notifications.services import notify_about


def assignable(actor: User, table: List) -> list[User]:
    """Those whom the actor could mention there, by name."""
    subject = subject_for(actor, table.address)
    return known_to(actor, subject, readers_of(subject)).people if subject else [actor]


def tell_assigned(
    actor: User, table: List, rows: Iterable[Row], before: Mapping[str, dict[str, Any]]
) -> None:
    """Each person hears once of a write, however many rows it has."""
    fields = [field for field in table.fields if field["type"] == "person"]
    assigned: dict[str, dict[str, tuple[Row, str]]] = defaultdict(dict)
    for row in rows if fields else ():
        for field in fields:
            had = before.get(row.pk, {}).get(field["key"], ())
            for user_id in {*row.data.get(field["key"], ())} - {*had, actor.pk}:
                assigned[user_id].setdefault(row.pk, (row, field["label"]))
    for user in User.objects.filter(pk__in=assigned, is_active=True) if assigned else ():
        (row, label), *others = assigned[user.pk].values()
        title, home = (
            Truncator(text).chars(100) for text in (row_title(table.fields, row.data), table.title)
        )
        what = f"{len(others) + 1:,} rows of “{home}”" if others else f"“{title}”"
        notify_about(
            recipient=user,
            thing=table.address if others else f"/row/{row.pk}",
            actor=actor,
            type="assignment",
            title=f"{actor.display_name} assigned you to {what}",
            message=f"As “{label}”" if others else f"As “{label}” in “{home}”",
            link_url=table.address if others else f"{table.address}?row={row.pk}",
            link_text="Open the list" if others else "Open the row",
        )
