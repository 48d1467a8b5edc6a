"""Stores the lists that Notion's databases become. A second run finds each step that the first one took."""

import hashlib
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from ulid import ULID

from apps.attachments.models import Attachment
from apps.core.bulk import batched
from apps.core.errors import Invalid, TooMany
from apps.core.roles import Role, allows, highest
from apps.imports.models import Import
from apps.imports.reading.databases import Plan
from apps.imports.reading.drafting import Draft, Drafter
from apps.imports.reading.outline import Database
from apps.imports.reading.relations import Relation, as_text
from apps.jobs.lease import Lease
from apps.lists.access import access_list, locked_list, own_lists
from apps.lists.columns import LONGEST_LABEL
from apps.lists.importing.storing import store_table
from apps.lists.models import List
from apps.lists.services.cells import Edit
from apps.lists.services.lists import erase_list, update_list
from apps.lists.services.rows import write_rows
from apps.pages.access import facts_on, in_restricted
from apps.pages.models import Page, PageAttachment
from apps.pages.services.row_pages import add_pages
from apps.things.models import Grant
from apps.things.services import changing_access, give
from apps.workspaces.models import Membership

#: How many links are written in one transaction.
BATCH_LINKS = 500


def lasting_id(job: Import, name: str) -> str:
    """The same in every run, so that a second one finds what the first made."""
    digest = hashlib.sha256(f"{job.pk}/{name}".encode()).digest()
    return str(ULID.from_bytes(ULID.from_str(job.pk).bytes[:6] + digest[:10]))


class Lists:
    def __init__(self, lease: Lease[Import], plan: Plan) -> None:
        self.lease, self.plan = lease, plan
        self.job, self.actor, self.report = lease.job, lease.job.owner, plan.outline.report
        self.stored: list[Database] = []
        for database in plan.homes:
            database.id = lasting_id(self.job, database.source.path)
        # Rows' pages outlast a run, and mention the others.
        for number, item in enumerate(plan.outline.items if plan.homes else ()):
            item.id = lasting_id(self.job, f"page:{number}")

    def _row_id(self, database: Database, at: int) -> str:
        return lasting_id(self.job, f"row:{database.id}:{at}")

    def store(self, database: Database, drafter: Drafter) -> bool:
        """With its files, and as yet no relations. False if it is refused."""
        for abandoned in List.objects.filter(pk=database.id, staged=True):
            erase_list(abandoned)
        files = Draft(database.id, [], 0, {})
        try:
            source = self.plan.table(database, drafter.finder, lambda file: drafter.attach(file, files))
            if not List.objects.filter(pk=database.id).exists():
                store_table(
                    actor=self.actor,
                    source=source,
                    title=database.title,
                    list_id=database.id,
                    row_ids=(self._row_id(database, at) for at in range(database.row_count)),
                    attachments=files.attachments,
                )
        except (Invalid, TooMany) as error:
            self.report.fail(database.source.path, error.message)
            return False
        self.stored.append(database)
        self.report.counts.update(lists=1, rows=database.row_count)
        for note in source.grid.notes:
            self.report.warn(database.source.path, note)
        return True

    def store_pages(self, database: Database, drafts: list[Draft]) -> None:
        """Of its rows. It needs a transaction."""
        table = locked_list(self.actor, database.id, Role.EDITOR)
        rows = {self._row_id(database, draft.position): draft for draft in drafts}
        taken = Page.objects.filter(row_address__in=[f"/row/{pk}" for pk in rows])
        for address in taken.values_list("row_address", flat=True):
            del rows[str(address).removeprefix("/row/")]
        fields = {
            pk: {"id": draft.id, "writer": f"import:{self.job.pk}", **draft.fields}
            for pk, draft in rows.items()
        }
        made = {page.pk for page in add_pages(actor=self.actor, table=table, fields_by_row=fields)}
        shown = [(draft.id, file) for draft in drafts if draft.id in made for file in draft.attachments]
        Attachment.objects.bulk_create({file for _, file in shown}, ignore_conflicts=True, batch_size=500)
        links = (PageAttachment(page_id=pk, attachment=file) for pk, file in shown)
        PageAttachment.objects.bulk_create(links, ignore_conflicts=True, batch_size=500)
        self.report.counts["pages"] += len(drafts)

    def relate(self) -> None:
        """Of two columns that are the sides of one relation, the first brings the second with it."""
        done: set[Relation | None] = set()
        for relation in self.plan.relations:
            if relation.other and relation.database in self.stored and relation not in done:
                self.lease.record()
                done |= self._add(relation, relation.other)
        for database in {each.database for each in done if each}:
            self._put_in_order(database)

    def _add(self, relation: Relation, other: Database) -> set[Relation | None]:
        """Gives the columns that it has made."""
        database = relation.database
        back = relation.way_back if relation.way_back and relation.way_back.other else None
        details = {
            "type": "relation",
            "listId": other.id,
            "reverseLabel": self._way_back(relation, other, back),
        }
        try:
            if other not in self.stored:
                raise Invalid(f"{other.title} could not be imported")
            key = self._column(relation, details)
        except (Invalid, TooMany) as error:
            self.report.warn(database.source.path, f"Column '{relation.label}' stays text: {error.message}")
            key = self._column(relation, {"type": "text"})
            for some in batched(filter(lambda cell: cell[1], enumerate(as_text(relation))), BATCH_LINKS):
                self._write(database, key, dict(some))
            return {relation}
        for rows in _in_batches(relation.links):
            self._write(
                database, key, {at: [self._row_id(other, to) for to in relation.links[at]] for at in rows}
            )
        self.report.counts["links"] += sum(len(each.pairs()) for each in (relation, back) if each)
        return {relation, back}

    def _way_back(self, relation: Relation, other: Database, back: Relation | None) -> str:
        if back:
            return back.label
        title = relation.database.title
        siblings = [
            each for each in self.plan.relations if (each.database, each.other) == (relation.database, other)
        ]
        is_clear = len(siblings) == 1 and title not in other.columns and other is not relation.database
        return (title if is_clear else f"{title} ({relation.label})")[:LONGEST_LABEL]

    def _column(self, relation: Relation, details: dict[str, Any]) -> str:
        """Adds it, unless it is there, and gives its key."""

        def key_in(table: List) -> str:
            alike = (each for each in table.fields if each["type"] == details["type"])
            return next((each["key"] for each in alike if each["label"] == relation.label), "")

        table = access_list(self.actor, relation.database.id)
        if key := key_in(table):
            return key
        fields = [*table.fields, {"label": relation.label, **details}]
        return key_in(update_list(actor=self.actor, list_id=table.pk, schema={"fields": fields}).table)

    def _write(self, database: Database, key: str, cells: dict[int, Any]) -> None:
        ids = {self._row_id(database, at): cell for at, cell in cells.items()}
        with self.lease.working():
            # A row that someone has deleted meanwhile is not made again.
            present = List(pk=database.id).rows.filter(pk__in=ids).values_list("pk", flat=True)
            edits = [Edit({key: ids[pk]}, id=pk) for pk in sorted(present, key=list(ids).index)]
            write_rows(actor=self.actor, list_id=database.id, edits=edits, delete=[])

    def _put_in_order(self, database: Database) -> None:
        places = {label: at for at, label in enumerate(database.labels)}
        fields = access_list(self.actor, database.id).fields
        ordered = sorted(fields, key=lambda each: places.get(each["label"], len(places)))
        if ordered != fields:
            update_list(actor=self.actor, list_id=database.id, schema={"fields": ordered})

    def share(self) -> None:
        """Each with those who can open the page that shows it, once that is in its place."""
        pages = Page.objects.defer("content").in_bulk([self.plan.homes[each].id for each in self.stored])
        present = set(own_lists(self.actor).filter(pk__in=self.job.list_ids).values_list("pk", flat=True))
        for database in sorted(self.stored, key=lambda each: each.id):
            if database.id in present and (page := pages.get(self.plan.homes[database].id)):
                _share_like(page, f"/list/{database.id}", self.actor.pk)


def _in_batches(links: dict[int, list[int]]) -> Iterator[list[int]]:
    batch: list[int] = []
    size = 0
    for at, targets in links.items():
        if batch and size + len(targets) > BATCH_LINKS:
            yield batch
            batch, size = [], 0
        batch.append(at)
        size += len(targets)
    if batch:
        yield batch


@transaction.atomic
def _share_like(page: Page, address: str, owner_id: str) -> None:
    """A list inherits nothing, so it gets grants that say the same."""
    facts = facts_on(page)
    given = [
        (grant.grantee_type, getattr(grant, f"{grant.grantee_type}_id"), grant.role)
        for grant in Grant.objects.filter(thing__in=facts.sources)
    ]
    if not in_restricted(facts):
        given += _as_members(page.home_id)
    roles: dict[tuple[str, str], str | None] = {}
    for kind, pk, role in given:
        roles[kind, pk] = highest([roles.get((kind, pk)), role])
    roles.pop(("user", owner_id), None)
    with changing_access(address):
        for (kind, pk), best in roles.items():
            give(address, best or Role.VIEWER, **{f"{kind}_id": pk})


def _as_members(workspace_id: str) -> list[tuple[str, str, str]]:
    """A grant to a workspace gives every member one role: the lowest. The others get their own."""
    members = Membership.objects.filter(workspace=workspace_id).values_list("user", "role")
    roles = {pk: Role.EDITOR if role == Role.OWNER else role for pk, role in members}
    lowest = next(role for role in reversed(Role.values) if role in roles.values())
    higher = [("user", pk, role) for pk, role in roles.items() if not allows(lowest, role)]
    return [("workspace", workspace_id, lowest), *higher]
