"""Replaces a person's rows with a plan's. The caller holds a transaction."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import connection
from django.db.models import Count, F, QuerySet, Sum
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.backups.counters import COUNTERS, beyond
from apps.backups.format.catalogue import TABLES
from apps.backups.format.columns import Counter, Label, LabelRef
from apps.backups.format.table import Room, Scope, Table
from apps.backups.restoring.ids import going_attachments
from apps.backups.restoring.plan import Plan, inserted
from apps.core import events, jsontext
from apps.core.bulk import batched, insert_many
from apps.core.roles import Role
from apps.lists import live as lists_live
from apps.lists.services.folders import lock_folders
from apps.notifications.services import inbox_topic
from apps.pages.models import Page, PageRevision, RecentView, Share
from apps.pages.services import live as pages_live
from apps.pages.services.revisions import STATE_FIELDS, state_of
from apps.projects import live as projects_live
from apps.projects.models import Member
from apps.search.upkeep import sync_for
from apps.workspaces.models import Membership

#: How many of the pages last seen, and of those last changed, are taken to be open in an editor.
MAYBE_OPEN = 50


def lock(going: Scope) -> None:
    """Waits for saves that are under way, and keeps out new ones, and new members."""
    lock_folders(going.user)
    if connection.features.has_select_for_update:
        for name in ("workspaces", "pages", "projects", "lists"):
            list(TABLES[name].rows(going).select_for_update(of=["self"]).values_list("pk"))


def fingerprint(going: Scope) -> list[dict[str, Any]]:
    """Differs once anything has been added, removed or written in."""
    return [
        table.rows(going).aggregate(
            rows=Count("pk"), **({"saves": Sum(_low_bits(table))} if table.model in COUNTERS else {})
        )
        for table in TABLES.values()
        if table.name != "listRows"  # Their list counts each change.
    ]


def _low_bits(table: Table) -> Any:
    return F(COUNTERS[table.model]) % 2**30  # SQLite refuses a sum past 64 bits.


def swap(plan: Plan, going: Scope) -> dict[str, int]:
    """Returns how many rows each table got."""
    tables = [table for table in TABLES.values() if table.room in plan.rooms]
    counter = beyond(
        *(each.rows(going) for each in tables if each.model in COUNTERS), floor=plan.highest_clock
    )
    joined = dict(Membership.objects.filter(user=plan.actor).values_list("workspace", "created_at"))
    last_versions = dict(going.projects.values_list("pk", "last_version_number"))
    shares, bases = _staying_shares(plan, going), _merge_bases(plan, going)

    attachments = list(going_attachments(going).values_list("pk", flat=True))
    for table in reversed(tables):
        if table.root:
            _delete(table.model, list(table.rows(going).values_list("pk", flat=True)))
    _delete(Attachment, attachments)

    serials: dict[str, dict[str, int]] = {}
    for table in tables:
        if table.model is not Share:
            _insert(plan, table, serials, counter)
    Share.objects.bulk_create(shares)
    PageRevision.objects.bulk_create(bases)
    _make_owner(plan, joined)
    plan.named.hold()
    for project_id, number in last_versions.items():  # An editor may be open on a version that is now gone.
        going.projects.filter(pk=project_id, last_version_number__lt=number).update(
            last_version_number=number
        )
    _announce(plan, going, [base.page_id for base in bases])
    sync_for(plan.actor)
    counts = {table.name: plan.ready[table].count for table in tables}
    return counts | {"publicShares": len(shares), "attachments": counts["attachments"] + len(plan.staying)}


def _delete(model: Any, keys: list[Any]) -> None:
    for some in batched(keys):
        model._base_manager.filter(pk__in=some).only("pk").delete()


def _is_restored(plan: Plan, page_id: str) -> bool:
    return page_id in plan.index["pages"] and plan.new_id(page_id) == page_id


def _staying_shares(plan: Plan, going: Scope) -> list[Share]:
    """A file opens no link and widens none: its owner may have closed or narrowed it since."""
    staying, in_file = [], plan.index["publicShares"]
    for share in TABLES["publicShares"].rows(going).filter(page__trashed_at=None, password_hash=""):
        then = in_file.get(share.pk, {})
        same = then.get("page_id") == share.page_id and _is_restored(plan, share.page_id)
        if same and not then["password_hash"] and not share.expired:
            share.allow_editing &= then["allow_editing"]
            staying.append(share)
    if closed := len(in_file) - len(staying):
        links = "1 share link is" if closed == 1 else f"{closed} share links are"
        plan.warnings.append(f"{links} switched off. Share the page again to get a new link.")
    return staying


def _merge_bases(plan: Plan, going: Scope) -> list[PageRevision]:
    """With these, an open editor's next save adds only its own change to the restored text."""
    pages: QuerySet[Page] = TABLES["pages"].rows(going)
    seen = RecentView.objects.filter(user=plan.actor).order_by("-viewed_at").values_list("page", flat=True)
    changed = pages.order_by("-updated_at").values_list("pk", flat=True)
    wanted = [pk for pk in {*seen[:MAYBE_OPEN], *changed[:MAYBE_OPEN]} if _is_restored(plan, pk)]
    return [
        PageRevision(
            page_id=page.pk,
            number=page.revision,
            editor_id=page.editor_id,
            save_number=page.save_number,
            settled=True,
            state=zlib.compress(jsontext.dumps(state_of(page)), 1),
        )
        for page in pages.filter(pk__in=wanted).iterator(chunk_size=10)
    ]


def _insert(plan: Plan, table: Table, serials: dict[str, dict[str, int]], counter: int) -> None:
    names, labels = inserted(table), plan.index[table.name]
    if isinstance(table.columns["id"], Label):
        serials[table.name] = dict(zip(labels, _reserve(table, len(labels)), strict=True))
    open_values: dict[int, dict[Any, Any]] = {}
    for place, column in enumerate(table.columns[name] for name in names):
        if isinstance(column, Label):
            open_values[place] = {
                None: None,
                **serials[column.table if isinstance(column, LabelRef) else table.name],
            }
        elif isinstance(column, Counter):
            open_values[place] = {None: counter}

    def completed() -> Iterator[list[Any]]:
        for row in plan.ready[table]:
            for place, values in open_values.items():
                row[place] = values[row[place]]
            yield row

    for rows in batched(completed(), 50 if table.bulky else 2000):
        insert_many(table.model, [str(table.fields[name].column) for name in names], rows)


def _reserve(table: Table, count: int) -> Sequence[int]:
    """Serial numbers that no row has had."""
    name = table.model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":  # The transaction is the only writer.
            cursor.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = %s", [name])
            last = cursor.fetchone()[0]
            return range(last + 1, last + 1 + count)
        cursor.execute(
            "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)", [name, count]
        )
        return [number for (number,) in cursor.fetchall()]


def _make_owner(plan: Plan, joined: dict[str, Any]) -> None:
    """The workspace joined first is the one that opens, so a copy must not get ahead of its original."""
    owner = {"user": plan.actor, "role": Role.OWNER}
    Membership.objects.bulk_create(
        Membership(
            workspace_id=plan.new_id(old),
            created_at=timezone.now()
            if old in plan.shared_workspaces
            else joined.get(old, row["created_at"]),
            **owner,
        )
        for old, row in plan.index["workspaces"].items()
    )
    Member.objects.bulk_create(Member(project_id=plan.new_id(old), **owner) for old in plan.index["projects"])


def _announce(plan: Plan, restored: Scope, page_ids: list[str]) -> None:
    for workspace_id in restored.workspaces.values_list("pk", flat=True):
        pages = Page.objects.filter(workspace=workspace_id, pk__in=page_ids).only("updated_at", "revision")
        pages_live.announce(workspace_id, pages, *STATE_FIELDS)
    for project in restored.projects:
        projects_live.announce(project)
    if Room.INBOX in plan.rooms:
        events.publish((inbox_topic(plan.actor.pk), {"type": "inbox"}))
    if Room.LISTS in plan.rooms:
        lists_live.announce_tree(plan.actor.pk)
        for table in TABLES["lists"].rows(restored).only("owner", "revision"):
            lists_live.announce_content(table)
