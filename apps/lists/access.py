from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.lookup import find
from apps.lists.models import List, ListFolder, Row


def own_folders(actor: User | str) -> QuerySet[ListFolder]:
    return ListFolder.objects.filter(owner=actor, deleted_at=None)


def access_folder(actor: User, folder_id: str, what: str = "Folder") -> ListFolder:
    return find(own_folders(actor), folder_id, what)


def own_lists(actor: User | str, *, trashed: bool | None = False) -> QuerySet[List]:
    """`trashed=None` is both those in the trash and those outside it."""
    lists = List.objects.filter(owner=actor, staged=False)
    return lists if trashed is None else lists.filter(trashed_at__isnull=not trashed)


def access_list(actor: User, list_id: str, *, trashed: bool | None = False) -> List:
    return find(own_lists(actor, trashed=trashed), list_id, "List")


def locked_list(actor: User, list_id: str, *, trashed: bool | None = False) -> List:
    """Writes to a list take turns, so that no row is checked against columns that are being changed."""
    return find(own_lists(actor, trashed=trashed).select_for_update(no_key=True), list_id, "List")


def access_row(table: List, row_id: str) -> Row:
    return find(table.rows.all(), row_id, "Row")
