from functools import partial
from typing import Any

from django.db.models import Q, QuerySet

from apps.attachments.backup.restoring import hold_named, note_link
from apps.backups.format.columns import (
    AUTHOR,
    DERIVED,
    LINKED,
    LOCAL,
    OBJECT,
    PLAIN,
    TIMES,
    Counter,
    Id,
    Me,
    Mention,
    Ref,
    Value,
)
from apps.backups.format.remedies import RESET
from apps.backups.format.table import Row, Scope, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.backups.restoring.rules import copy_name, depth_of
from apps.core.errors import Invalid
from apps.core.names import clean_name
from apps.lists import live
from apps.lists.backup import writing
from apps.lists.backup.reading import (
    column_then,
    has_row,
    list_columns,
    one_column,
    option_names,
    restored_cell,
    restored_cells,
    restored_view,
    view_settings,
    way_back,
)
from apps.lists.backup.writing import as_titles
from apps.lists.columns import Column
from apps.lists.computing import filling
from apps.lists.computing.checking import compute_again
from apps.lists.computing.family import RELATED_MARK, with_relatives
from apps.lists.models import (
    LONGEST_FOLDER_NAME,
    List,
    ListAttachment,
    ListFolder,
    RowChange,
    RowDeletion,
    TrashedColumn,
    TrashedRow,
    View,
)
from apps.lists.models import Row as ListRow
from apps.lists.results import note_removal
from apps.lists.services.lists import clean_title
from apps.things.backup import kept_by


class ListRestorer(Restorer):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.shared = set(self._staying().values_list("pk", flat=True))

    def _staying(self) -> QuerySet[List]:
        return List.objects.filter(owner=self.actor).exclude(pk__in=self.scope.rows("lists"))

    def before_swap(self) -> None:
        filed = self._staying().filter(folder__in=self.scope.rows("listFolders"))
        self.folders = dict(filed.values_list("pk", "folder"))

    def after_swap(self) -> None:
        """A list that stays goes back into its folder, if that has come back."""
        back = set(self.scope.rows("listFolders").filter(deleted_at=None).values_list("pk", flat=True))
        for list_id, folder_id in self.folders.items():
            if folder_id in back:
                List.objects.filter(pk=list_id).update(folder=folder_id)

    def settle(self) -> None:
        if self.scope.covers("lists"):
            live.announce_tree(self.actor.pk)
            for table in self.scope.rows("lists").only("owner", "revision"):
                note_removal(table, table.revision, None)
                live.announce_content(table)
            for list_id in list(
                self.scope.rows("lists").filter(fields__contains='"result"').values_list("pk", flat=True)
            ):
                filling.begin(compute_again(list_id))


def _replaced(scope: Scope) -> Q:
    """A restore also leaves alone the lists that are related to one that it leaves alone."""
    kept = kept_by(scope, "list", List)
    if not scope.replacing:
        return kept
    related = List.objects.filter(kept, fields__contains=RELATED_MARK).in_bulk()
    staying = [table for pk, table in with_relatives(related.values()).items() if pk not in related]
    return kept & ~Q(pk__in=list(with_relatives(staying))) if staying else kept


def list_folder(row: Row, plan: Plan) -> None:
    folders = plan.index["listFolders"]
    depth_of(plan, "listFolders", row["id"], lambda key: folders[key]["parent_id"])
    if row["deleted_at"] is None:
        _require_live_folder(plan, row["parent_id"])
        if (
            plan.notes["list folder names"].setdefault((row["parent_id"], row["name"]), row["id"])
            != row["id"]
        ):
            raise Invalid("Another folder beside it has the same name.")


def list_(row: Row, plan: Plan) -> None:
    _require_live_folder(plan, row["folder_id"])
    if row["id"] in plan.restorer(ListRestorer).shared:
        row["title"] = copy_name(row["title"], 255, lambda title: False)
        plan.warnings.append(f"A shared list was left alone. Its copy is “{row['title']}”.")
    loose = _loose_relations(plan, row["id"])
    row["fields"] = [as_titles(each) if each["key"] in loose else each for each in row["fields"]]
    plan.notes["columns"][row["id"]] = {each["key"]: Column.of(each) for each in row["fields"]}
    plan.notes["loose"][row["id"]] = loose
    row["view"] = restored_view(plan, row["view"], row["fields"])
    row["row_count"] = plan.tally["listRows", "list_id"][row["id"]]
    hold_named(plan, "list", row["id"], row["description"], row["fields"], row["view"])


def list_row(row: Row, plan: Plan) -> None:
    _check_cells(row, plan, row["list_id"], plan.notes["columns"][row["list_id"]])


def row_deletion(row: Row, plan: Plan) -> None:
    if not plan.tally["listTrashedRows", "deletion_id"][row["id"]]:
        raise Invalid("It has no row in data.listTrashedRows.")
    plan.notes["columns then"][row["id"]] = {each["key"]: Column.of(each) for each in row["fields"]}


def trashed_row(row: Row, plan: Plan) -> None:
    if row["id"] in plan.index["listRows"]:
        raise Invalid("A row outside the trash has the same id.")
    list_id = plan.index["listRowDeletions"][row["deletion_id"]]["list_id"]
    _check_cells(row, plan, list_id, plan.notes["columns then"][row["deletion_id"]])


def _check_cells(row: Row, plan: Plan, list_id: str, columns: dict[str, Column]) -> None:
    loose = {key for key in plan.notes["loose"][list_id] if isinstance(row["data"].get(key), list)}
    row["data"] = restored_cells(
        plan, {key: each for key, each in row["data"].items() if key not in loose}, columns
    )
    hold_named(plan, "list", list_id, row["data"])


def _loose_relations(plan: Plan, list_id: str) -> set[str]:
    """Those without a way back in the file. No file can link to a list outside itself."""

    def leads_back(field: dict[str, Any]) -> bool:
        there = (plan.index["lists"].get(field["listId"]) or {}).get("fields", ())
        back = (field.get("reverse"), list_id, field["key"])
        return any(
            (each["key"], each.get("listId"), each.get("reverse")) == back
            for each in there
            if each is not field
        )

    return {
        each["key"]
        for each in plan.index["lists"][list_id]["fields"]
        if "listId" in each and not leads_back(each)
    }


def list_view(row: Row, plan: Plan) -> None:
    if row["id"] in plan.index["lists"]:
        raise Invalid("A list has the same id.")
    row["settings"] = restored_view(plan, row["settings"], plan.index["lists"][row["list_id"]]["fields"])


def trashed_column(row: Row, plan: Plan) -> None:
    column = Column.of(row["field"])
    if (column.type == "relation") != bool(row["twin"]):
        raise Invalid("A relation, and no other column, has a twin.")
    if row["twin"]:
        row["twin"]["field"] |= {
            "type": "relation",
            "listId": plan.new_id(row["list_id"]),
            "reverse": column.key,
        }
    cells = {
        pk: restored_cell(plan, column, value) for pk, value in row["cells"].items() if has_row(plan, pk)
    }
    row["cells"] = {plan.new_id(pk): value for pk, value in cells.items() if value is not None}
    hold_named(plan, "list", row["list_id"], row["cells"])


def row_change(row: Row, plan: Plan) -> None:
    if not has_row(plan, row["row_id"]):
        raise Invalid("rowId: That row is not in the file.")
    column = Column.of(row["field"])
    for side in ("before", "after"):
        column.offer(row[side])
        row[side] = restored_cell(plan, column, row[side])


def list_attachment(row: Row, plan: Plan) -> None:
    note_link(plan, "list", row["list_id"], row["attachment_id"])


def _require_live_folder(plan: Plan, folder_id: str | None) -> None:
    if folder_id and plan.index["listFolders"][folder_id]["deleted_at"]:
        raise Invalid("It is in a deleted folder.")


RESTORER = ListRestorer
LEFT_OUT = {"lists.RowRemoval": "It only brings the results that server processes keep up to date"}
CELLS = {"position": PLAIN, "data": OBJECT, **TIMES}
# fmt: off
TABLES = [
    Table(
        "listFolders", ListFolder,
        {
            "id": Id(), "owner_id": Me(), "parent_id": Ref("listFolders"), "created_at": PLAIN,
            "name": Value(partial(clean_name, what="Folder", longest=LONGEST_FOLDER_NAME, slashes=True)),
            "deleted_at": PLAIN,
        },
        remember=("parent_id", "deleted_at"), finish=list_folder, required=True,
    ),
    Table(
        "lists", List,
        {
            "id": Id(), "owner_id": Me(), "folder_id": Ref("listFolders"), "title": Value(clean_title),
            "description": LINKED, "fields": Value(list_columns, links=True), "grows": PLAIN,
            "view": Value(view_settings, links=True), **TIMES, "updated_by_id": AUTHOR, "trashed_at": PLAIN,
            "row_count": DERIVED, "revision": Counter(), "staged": LOCAL,
            "unfinished": DERIVED, "compute_at": DERIVED,
        },
        within=_replaced, rewrite=writing.lists, remember=("fields",),
        only=Q(staged=False), address="/list/", linked_as='/lists/|"listId": ?"', finish=list_,
        remedies={"view": RESET}, required=True, locked=True,
    ),
    Table(
        "listRows", ListRow,
        {"id": Id(), "list_id": Ref("lists"), **CELLS, "revision": DERIVED},
        address="/row/", order=("list_id", "position", "id"), finish=list_row, rewrite=writing.rows,
        required=True, counted_by_parent=True,
    ),
    Table(
        "listRowDeletions", RowDeletion,
        {"id": Id(), "list_id": Ref("lists"), "fields": Value(list_columns, links=True), "trashed_at": PLAIN},
        remember=("list_id",), finish=row_deletion, rewrite=writing.deletions,
    ),
    Table(
        "listTrashedRows", TrashedRow,
        {"id": Id("listRows"), "deletion_id": Ref("listRowDeletions"), **CELLS},
        address="/row/", order=("deletion_id", "position", "id"), finish=trashed_row, counted_by_parent=True,
        rewrite=writing.trashed_rows,
    ),
    Table(
        "listTrashedColumns", TrashedColumn,
        {
            "id": Id(), "list_id": Ref("lists"), "field": Value(one_column, links=True), "place": PLAIN,
            "cells": OBJECT, "twin": Value(way_back), "renamed": Value(option_names), "trashed_at": PLAIN,
        },
        finish=trashed_column, rewrite=writing.trashed_columns, bulky=True,
    ),
    Table(
        "listRowChanges", RowChange,
        {
            "id": Id(), "list_id": Ref("lists"), "row_id": Mention(), "field": Value(column_then, links=True),
            "before": LINKED, "after": LINKED, "created_by_id": AUTHOR, "created_at": PLAIN,
        },
        finish=row_change, rewrite=writing.changes, counted_by_parent=True,
    ),
    Table(
        "listViews", View,
        {
            "id": Id(), "list_id": Ref("lists"), "position": PLAIN, "created_at": PLAIN, "trashed_at": PLAIN,
            "settings": Value(view_settings, links=True),
        },
        address="/view/", linked_as="[?&]view=", finish=list_view, rewrite=writing.views,
        remedies={"settings": RESET},
    ),
    Table(
        "listAttachments", ListAttachment,
        {"id": DERIVED, "list_id": Ref("lists"), "attachment_id": Ref("attachments")},
        order=("list_id", "attachment_id"), key=("list_id", "attachment_id"), finish=list_attachment,
    ),
]
# fmt: on
