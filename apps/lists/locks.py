"""A write to one list can change those related to it, so they take their turns together."""

from collections.abc import Iterable

from django.db import connection

from apps.core.ids import is_ulid
from apps.lists.computing.family import RELATED_MARK, with_relatives
from apps.lists.models import List


def lock_family(list_id: str, joining: Iterable[str] = ()) -> None:
    """In the order of their ids, with the lists that are about to be related to it."""
    if not connection.features.has_select_for_update or not is_ulid(list_id):
        return
    lists = List.objects.select_for_update(no_key=True).order_by("pk").values_list("pk", flat=True)
    more = [pk for pk in joining if is_ulid(pk)]
    if not more and list(lists.filter(pk=list_id).exclude(fields__contains=RELATED_MARK)):
        return
    locked: set[str] = set()
    while wanted := with_relatives([], [list_id, *more]).keys() - locked:  # It may grow while we wait.
        list(lists.filter(pk__in=wanted))
        locked |= wanted
