"""The page that is a row's body. It is in no workspace and no tree, and has its list's access.

Its title, and whether it is in the trash, derive from its row and its list.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.bulk import batched, insert, update_many
from apps.core.roles import Role
from apps.lists.access import access_list, access_row, locked_list
from apps.lists.listening import Event
from apps.lists.models import List, Row, TrashedRow
from apps.lists.models.rows import row_title
from apps.lists.services.lists import record_change
from apps.pages.models import Inheritance, Page
from apps.pages.searching import index_pages
from apps.pages.services import attaching, live
from apps.pages.services.trash import erase_pages
from apps.things.addresses import key_of

BATCH = 100


def _address(row_id: str) -> str:
    return f"/row/{row_id}"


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
    found = {}
    for some in batched([_address(row.pk) for row in rows], 2000):
        for address, pk in Page.objects.filter(row_address__in=some).values_list("row_address", "pk"):
            found[str(address).removeprefix("/row/")] = {"pageId": pk}
    return found


def _pages_in(table: List) -> QuerySet[Page]:
    return Page.objects.filter(row_list=table)


def _outdated(table: List, pages: QuerySet[Page]) -> Iterator[tuple[str, str, bool]]:
    """Each one's id, the title that it should have, and whether it should be in the trash."""
    for some in batched(list(pages.values_list("pk", "row_address", "title", "trashed_at"))):
        rows = table.rows.filter(pk__in=[str(each[1]).removeprefix("/row/") for each in some])
        titles = {_address(pk): row_title(table.fields, data) for pk, data in rows.values_list("pk", "data")}
        for pk, address, title, trashed_at in some:
            due = titles.get(str(address), title), bool(table.trashed_at) or address not in titles
            if due != (title, bool(trashed_at)):
                yield pk, *due


def rows_changed(actor: User | None, table: List, event: Event, row_ids: list[str]) -> None:
    follow(table, row_ids or None)


def follow(table: List, row_ids: Collection[str] | None = None) -> None:
    """Brings the pages of these rows, or of all, up to date. The caller has locked the list."""
    if row_ids is None or len(row_ids) > 5 * BATCH:
        pages = _pages_in(table)
    else:
        pages = Page.objects.filter(row_address__in=[*map(_address, row_ids)])
    for some in batched(_outdated(table, pages), BATCH):
        held = Page.objects.select_for_update(no_key=True).order_by("pk").in_bulk([pk for pk, _, _ in some])
        for pk, title, is_trashed in some:
            held[pk].title = title
            held[pk].trashed_at = (held[pk].trashed_at or timezone.now()) if is_trashed else None
        _store(table, list(held.values()))


def _store(table: List, pages: list[Page]) -> None:
    """The revision stays, as it does when a page's path changes: no writer's text is overtaken."""
    update_many(Page, ["title"], [(page.title, page.pk) for page in pages])
    stored = Page.objects.filter(pk__in=[page.pk for page in pages])
    trashed = Q(pk__in=[page.pk for page in pages if page.trashed_at])
    stored.filter(trashed, trashed_at=None).update(trashed_at=timezone.now(), trashed_with=table.pk)
    stored.exclude(trashed).exclude(trashed_at=None).update(trashed_at=None, trashed_with="")
    index_pages(pages)
    live.announce(None, pages, "title", "trashed")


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
        for pk, _, _ in _outdated(table, _pages_in(table)):
            yield f"Page {pk} has not followed its row's title, or its row into the trash or out of it"


def repair() -> None:
    for list_id in list(lists_with_pages().values_list("pk", flat=True)):
        with transaction.atomic():
            for table in List.objects.select_for_update(no_key=True).filter(pk=list_id):
                rebuild(table)
