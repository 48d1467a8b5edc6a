"""The page that is a row's body. It is in no workspace and no tree, and has its list's access.

Its title, and whether it is in the trash, derive from its row and its list.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.bulk import batched, insert, update_many
from apps.core.prepared import Prepared
from apps.core.roles import Role
from apps.lists.access import access_list, access_row, locked_list
from apps.lists.listening import Event
from apps.lists.models import List, Row, TrashedRow
from apps.lists.models.rows import row_title
from apps.lists.services.lists import record_change
from apps.pages.models import Inheritance, Page
from apps.pages.searching import entries_of, index_pages
from apps.pages.services import attaching, live
from apps.pages.services.trash import erase_pages
from apps.things.addresses import key_of

BATCH = 100
_STATE = ("pk", "row_address", "title", "trashed_at")

_ids_at = Prepared(lambda some: Page.objects.filter(row_address__in=some).values_list("row_address", "pk"))
_states_at = Prepared(lambda some: Page.objects.filter(row_address__in=some).values_list(*_STATE))
_states_in = Prepared(lambda list_id: Page.objects.filter(row_list=list_id).values_list(*_STATE))


class Due(NamedTuple):
    """What a page lacks."""

    id: str
    #: Empty if it has the right one.
    title: str
    in_trash: bool
    #: Into the trash, or out of it.
    moves: bool


def _address(row_id: str) -> str:
    return f"/row/{row_id}"


def _row_id(address: str | None) -> str:
    return (address or "").removeprefix("/row/")


def page_of_row(*, actor: User, list_id: str, row_id: str, writer: str) -> Page:
    """Whoever can open the list gets the page that is there. Making it takes an editor."""
    row = access_row(access_list(actor, list_id), row_id)
    pages = Page.objects.filter(row_address=_address(row.pk))
    if page := pages.first():
        return page
    with transaction.atomic():
        table = locked_list(actor, list_id, Role.EDITOR)
        row = access_row(table, row_id)
        if page := pages.first():
            return page
        [page] = add_pages(actor=actor, table=table, fields_by_row={row.pk: {"writer": writer}})
        record_change(actor, table)
        table.rows.filter(pk=row.pk).update(revision=table.revision)
        return page


@transaction.atomic
def add_pages(*, actor: User, table: List, fields_by_row: Mapping[str, Mapping[str, Any]]) -> list[Page]:
    """For rows that have none, of a list that the caller has locked or is still importing.

    The fields are a page's, such as `content`, `icon` and `id`. Nobody who is mentioned is told.
    """
    made = []
    for row in table.rows.filter(pk__in=list(fields_by_row)):
        page = Page(row_list=table, row_address=_address(row.pk), **fields_by_row[row.pk])
        page.title = row_title(table.fields, row.data)
        page.created_by = page.updated_by = actor
        made.append(page)
    insert(*made)
    _inherit(table, [page.pk for page in made])
    index_pages(made)
    for page in made:
        attaching.adopt(actor=actor, page=page, attachment_ids=attaching.shown_in(page))
    return made


def _inherit(table: List, page_ids: list[str]) -> None:
    Inheritance.objects.bulk_create(
        (Inheritance(page_id=pk, source=table.address, restricted=True) for pk in page_ids), batch_size=500
    )


def page_ids(reader: User, table: List, rows: Collection[Row]) -> dict[str, dict[str, Any]]:
    """What rows gain in the API."""
    return {_row_id(address): {"pageId": pk} for address, pk in _ids_at([_address(row.pk) for row in rows])}


def _pages_in(table: List) -> QuerySet[Page]:
    return Page.objects.filter(row_list=table)


def _outdated(table: List, states: list[tuple]) -> Iterator[Due]:
    for some in batched(states):
        rows = table.rows.filter(pk__in=[_row_id(address) for _, address, _, _ in some])
        titles = {_address(pk): row_title(table.fields, data) for pk, data in rows.values_list("pk", "data")}
        for pk, address, title, trashed_at in some:
            in_trash = bool(table.trashed_at) or address not in titles
            new_title = titles[address] if titles.get(address, title) != title else ""
            if (moves := in_trash != bool(trashed_at)) or new_title:
                yield Due(pk, new_title, in_trash, moves)


def rows_changed(actor: User | None, table: List, event: Event, row_ids: list[str]) -> None:
    follow(table, row_ids or None)


def follow(table: List, row_ids: Collection[str] | None = None) -> None:
    """Brings the pages of these rows, or of all, up to date. The caller has locked the list.

    Their revisions stay, as when a page's path changes, so that no writer's text is overtaken.
    """
    pages = _states_in(table.pk) if row_ids is None else _states_at([*map(_address, row_ids)])
    for some in batched(_outdated(table, pages)):
        for in_trash in (True, False):
            _set_trashed(table, [due.id for due in some if due.moves and due.in_trash == in_trash], in_trash)
        for titles in batched(((due.title, due.id) for due in some if due.title), BATCH):
            update_many(Page, ["title"], titles)
            index_pages(Page.objects.filter(pk__in=[pk for _, pk in titles]))
        changed = Page.objects.filter(pk__in=[due.id for due in some]).only("revision", "updated_at")
        live.announce(None, changed, "title", "trashed")


def _set_trashed(table: List, ids: list[str], in_trash: bool) -> None:
    if ids:
        pages = Page.objects.filter(pk__in=ids)
        pages.update(
            trashed_at=timezone.now() if in_trash else None, trashed_with=table.pk if in_trash else ""
        )
        entries_of(table.pk, pages).update(hidden=in_trash)


def erase(pages: QuerySet[Page]) -> None:
    """Their rows are being deleted for good."""
    for list_id in set(pages.values_list("row_list", flat=True)):
        going = pages.filter(row_list=list_id)
        live.announce(None, going.only("revision", "updated_at"), "trashed")
        erase_pages(list_id, going)


def lists_with_pages() -> QuerySet[List]:
    return List.objects.filter(Exists(Page.objects.filter(row_list=OuterRef("pk"))))


def strays(table: List) -> QuerySet[Page]:
    """Those whose rows this list does not have, even in the trash."""
    row_id = key_of(OuterRef("row_address"), "row")
    in_trash = TrashedRow.objects.filter(deletion__list=table, pk=row_id)
    return _pages_in(table).filter(~Exists(table.rows.filter(pk=row_id)), ~Exists(in_trash))


def _wrongly_inheriting(table: List) -> list[str]:
    rows, right = Inheritance.objects.filter(page=OuterRef("pk")), Q(source=table.address, restricted=True)
    wrong = _pages_in(table).filter(~Exists(rows.filter(right)) | Exists(rows.exclude(right)))
    return list(wrong.values_list("pk", flat=True))


def rebuild(table: List) -> None:
    """All that derives from the list, which the caller has locked."""
    for some in batched(_wrongly_inheriting(table)):
        Inheritance.objects.filter(page__in=some).delete()
        _inherit(table, some)
    follow(table)


def problems() -> Iterator[str]:
    for table in lists_with_pages():
        for pk in _wrongly_inheriting(table):
            yield f"Page {pk} does not have the access of its row's list"
        for due in _outdated(table, _states_in(table.pk)):
            yield f"Page {due.id} has not followed its row's title, or its row into the trash or out of it"


def repair() -> None:
    for list_id in list(lists_with_pages().values_list("pk", flat=True)):
        with transaction.atomic():
            for table in List.objects.select_for_update(no_key=True).filter(pk=list_id):
                rebuild(table)
