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
    Ref,
    Value,
    json_list,
    json_object,
    strings,
)
from apps.backups.format.remedies import RESET
from apps.backups.format.table import Row, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.backups.restoring.rules import copy_name, depth_of
from apps.core.errors import Invalid
from apps.core.names import clean_name
from apps.lists import live
from apps.lists.api.serializers import ListViewSerializer
from apps.lists.columns import MOST_OPTIONS, TYPES, Column, check_columns, shown
from apps.lists.models import LONGEST_FOLDER_NAME, List, ListAttachment, ListFolder, RowDeletion, TrashedRow
from apps.lists.models import Row as ListRow
from apps.lists.services.lists import clean_title
from apps.lists.view_settings import fitted_view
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
                live.announce_content(table)


def list_columns(value: Any) -> list[dict[str, Any]]:
    columns = [_list_column(json_object(each)) for each in json_list(value)]
    check_columns(columns)
    return [column.as_json() for column in columns]


def _list_column(given: dict[str, Any]) -> Column:
    key, label, kind = (given.get(name) for name in ("key", "label", "type"))
    options, required = strings(given.get("options", [])), given.get("required", False)
    if not (isinstance(key, str) and isinstance(label, str) and isinstance(required, bool)):
        raise Invalid("A column needs a key and a label, and its `required` is true or false.")
    if not isinstance(kind, str) or kind not in TYPES:
        raise Invalid(f"A column's type must be one of {', '.join(TYPES)}.")
    if len(options) > MOST_OPTIONS:
        raise Invalid(f"A column cannot have more than {MOST_OPTIONS} options.")
    return Column(key, label, kind, options, required)


def list_view(value: Any) -> dict[str, Any]:
    view = ListViewSerializer(data=json_object(value))
    if not view.is_valid():
        raise Invalid(f"Its {', '.join(view.errors)} cannot be used.")
    return dict(view.validated_data)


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
    columns = plan.notes["columns"][row["id"]] = {each["key"]: Column.of(each) for each in row["fields"]}
    row["view"] = row["view"] and fitted_view(row["view"], columns)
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
    """A required column may be empty: it can be added to a list that has rows."""
    cells = {}
    for key, value in row["data"].items():
        if key not in columns:
            raise Invalid(f"The list has no column with the key {shown(key)}.")
        if (stored := columns[key].checked(value)) is not None:
            cells[key] = stored
    row["data"] = cells
    hold_named(plan, "list", list_id, cells)


def list_attachment(row: Row, plan: Plan) -> None:
    note_link(plan, "list", row["list_id"], row["attachment_id"])


def _require_live_folder(plan: Plan, folder_id: str | None) -> None:
    if folder_id and plan.index["listFolders"][folder_id]["deleted_at"]:
        raise Invalid("It is in a deleted folder.")


RESTORER = ListRestorer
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
            "view": Value(list_view, links=True), **TIMES, "updated_by_id": AUTHOR, "trashed_at": PLAIN,
            "row_count": DERIVED, "revision": Counter(), "staged": LOCAL,
            "unfinished": DERIVED, "compute_at": DERIVED,
        },
        within=lambda scope: kept_by(scope, "list", List),
        only=Q(staged=False), address="/list/", linked_as='/lists/|"listId": ?"', finish=list_,
        remedies={"view": RESET}, required=True, locked=True,
    ),
    Table(
        "listRows", ListRow, {"id": Id(), "list_id": Ref("lists"), "position": PLAIN, "data": OBJECT, "created_at": PLAIN, "updated_at": PLAIN, "revision": DERIVED},
        address="/row/", order=("list_id", "position", "id"), finish=list_row,
        required=True, counted_by_parent=True,
    ),
    Table(
        "listRowDeletions", RowDeletion,
        {"id": Id(), "list_id": Ref("lists"), "fields": Value(list_columns, links=True), "trashed_at": PLAIN},
        remember=("list_id",), finish=row_deletion,
    ),
    Table(
        "listTrashedRows", TrashedRow,
        {"id": Id("listRows"), "deletion_id": Ref("listRowDeletions"), "position": PLAIN, "data": OBJECT, **TIMES},
        address="/row/", order=("deletion_id", "position", "id"), finish=trashed_row, counted_by_parent=True,
    ),
    Table(
        "listAttachments", ListAttachment,
        {"id": DERIVED, "list_id": Ref("lists"), "attachment_id": Ref("attachments")},
        order=("list_id", "attachment_id"), key=("list_id", "attachment_id"), finish=list_attachment,
    ),
]
# fmt: on
