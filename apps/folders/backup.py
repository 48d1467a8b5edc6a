from collections.abc import Sequence
from functools import partial
from typing import Any

from django.db import models

from apps.backups.format.columns import AUTHOR, DERIVED, TIMES, Column, Id, Mention, Value
from apps.backups.format.table import Row, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.rules import depth_of
from apps.core.errors import Invalid
from apps.core.names import clean_name
from apps.core.trees import check_depth
from apps.folders.models import ROOT, Folder
from apps.projects.backup import TREE, project_of, tree_order

ITEM_ORDER = (*tree_order("tree__"), "uuid")
ITEM_KEY = ("tree_id", "uuid")


class ParentFolder(Mention):
    """Null at the top of a project."""

    def __init__(self) -> None:
        super().__init__(name="folderId")

    def write(self, values: Sequence[Any], user_id: str) -> str | None:
        return None if values[0] == ROOT else str(values[0])

    def read(self, value: Any, field: models.Field) -> str:
        return str(ROOT) if value is None else super().read(value, field)


def item_columns(kind: str) -> dict[str, Column]:
    name = Value(partial(clean_name, what=kind))
    placed = {"tree_id": TREE, "uuid": Id("tree items"), "parent": ParentFolder(), "name": name}
    return {"id": DERIVED, **placed, "created_by_id": AUTHOR, **TIMES}


def claim(plan: Plan, uuid: str, kind: str, project_id: str) -> None:
    """Routes find a project from the UUID of something in it."""
    if plan.notes["uuids"].setdefault(uuid, (kind, project_id)) != (kind, project_id):
        raise Invalid("Something else in the file has the same UUID.")


def folder(row: Row, plan: Plan) -> None:
    folders, tree_id = plan.index["projectFolders"], row["tree_id"]

    def parent_of(key: tuple[str, str]) -> tuple[str, str] | None:
        return None if (parent := folders[key]["parent"]) == str(ROOT) else (tree_id, parent)

    claim(plan, row["uuid"], "folder", project_of(row, plan))
    check_depth(depth_of(plan, "projectFolders", (tree_id, row["uuid"]), parent_of), "Folders")


# fmt: off
TABLES = [
    Table(
        "projectFolders", Folder, item_columns("folder"),
        linked_as="/folders?/", order=ITEM_ORDER, key=ITEM_KEY, remember=("parent",), finish=folder,
        required=True,
    ),
]
# fmt: on
