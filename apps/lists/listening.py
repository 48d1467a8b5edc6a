"""Tells the apps above this one what has become of rows, inside the transaction and once it is stored."""

from collections.abc import Callable, Iterable
from typing import Literal

from apps.accounts.models import User
from apps.lists.models import List

#: The first three come with rows' ids. The others are of the whole list, and come with none.
Event = Literal["written", "trashed", "restored", "list trashed", "list restored", "titles changed"]

row_listeners: list[Callable[[User | None, List, Event, list[str]], None]] = []


def tell_listeners(actor: User | None, table: List, event: Event, row_ids: Iterable[str] = ()) -> None:
    ids = list(row_ids)
    if ids or event not in ("written", "trashed", "restored"):
        for listener in row_listeners:
            listener(actor, table, event, ids)
