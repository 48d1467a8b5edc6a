"""Which lists a person may open. `things.access` has the rules. Folders are their owner's alone."""

from collections.abc import Iterable, Sequence

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.errors import Conflict
from apps.core.lookup import find
from apps.core.roles import Role
from apps.lists.locks import lock_family
from apps.lists.models import List, ListFolder, Row
from apps.things.access import checked, granted, role_given, roles_of
from apps.things.kinds import AccessFacts


def own_folders(actor: User | str) -> QuerySet[ListFolder]:
    return ListFolder.objects.filter(owner=actor, deleted_at=None)


def access_folder(actor: User, folder_id: str, what: str = "Folder") -> ListFolder:
    return find(own_folders(actor), folder_id, what)


def _lists(trashed: bool | None) -> QuerySet[List]:
    """`trashed=None` is both those in the trash and those outside it."""
    lists = List.objects.filter(staged=False)
    return lists if trashed is None else lists.filter(trashed_at__isnull=not trashed)


def own_lists(actor: User | str, *, trashed: bool | None = False) -> QuerySet[List]:
    """Those that are stored as theirs, and so can be in their folders."""
    return _lists(trashed).filter(owner=actor)


def lists_of(actor: User | str, needed: str = Role.VIEWER, *, trashed: bool | None = False) -> QuerySet[List]:
    """Their own, and those shared with them."""
    return _lists(trashed).filter(granted(actor, "list", List, needed))


def in_folder(actor: User, folder: ListFolder | None) -> Q:
    """Another person's list is at the top level, wherever they have filed it."""
    return Q(folder=folder) if folder else Q(folder=None) | ~Q(owner=actor)


def folder_id_for(actor: User, table: List) -> str | None:
    return table.folder_id if table.owner_id == actor.pk else None


def access_facts(list_id: str, owner_id: str) -> AccessFacts:
    return AccessFacts([f"/list/{list_id}"], keeper=owner_id)


def role_on(actor: User, table: List) -> str | None:
    return role_given(actor, access_facts(table.pk, table.owner_id))


def roles_on(actor: User, tables: Sequence[List]) -> dict[str, str | None]:
    """By id, in a fixed number of queries."""
    roles = roles_of([(actor.pk, table.address) for table in tables])
    return {table.pk: roles.get((actor.pk, table.address)) for table in tables}


def access_list(
    actor: User, list_id: str, needed: str = Role.VIEWER, *, trashed: bool | None = False
) -> List:
    table = find(_lists(trashed), list_id, "List")
    checked(role_on(actor, table), needed, "list")
    return table


def locked_list(
    actor: User, list_id: str, needed: str, *, trashed: bool | None = False, joining: Iterable[str] = ()
) -> List:
    """Writes to a list take turns, so that no row is checked against columns that are being changed."""
    lock_family(list_id, joining)
    return access_list(actor, list_id, needed, trashed=trashed)


def list_to_restore_into(actor: User, list_id: str, joining: Iterable[str] = ()) -> List:
    table = locked_list(actor, list_id, Role.EDITOR, trashed=None, joining=joining)
    if table.trashed_at:
        raise Conflict(f"The list “{table.title}” is in the trash. An owner of it must restore it first")
    return table


def access_row(table: List, row_id: str) -> Row:
    return find(table.rows.all(), row_id, "Row")
