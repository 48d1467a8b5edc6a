"""Each table's `finish`: checks that involve other rows, and values that derive from them.

A row still has the file's ids here. The links in its content have already been rewritten.
"""

import hashlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from apps.attachments.kinds import content_type_of
from apps.backups.format.table import Row
from apps.core import jsontext
from apps.core.errors import Invalid
from apps.core.names import LONGEST_NAME
from apps.core.trees import check_depth
from apps.documents.models import Format, Revision
from apps.documents.services.texts import digest_of
from apps.folders.models import ROOT
from apps.lists.columns import Column, shown
from apps.lists.view_settings import fitted_view
from apps.pages.models import UNTITLED
from apps.projects.models import Visibility

if TYPE_CHECKING:
    from apps.backups.restoring.plan import Plan


def workspace(row: Row, plan: "Plan") -> None:
    if row["id"] in plan.shared_workspaces:
        row["name"] = _copy_name(row["name"], 200, lambda name: False)
        plan.warnings.append(f"A workspace with other members was left alone. Its copy is “{row['name']}”.")


def page(row: Row, plan: "Plan") -> None:
    pages = plan.index["pages"]
    check_depth(_depth(plan, "pages", row["id"], lambda key: pages[key]["parent_id"]), "Pages")
    line = [row["id"]]
    while parent := pages[line[0]]["parent_id"]:
        line.insert(0, parent)
    if pages[line[0]]["workspace_id"] != row["workspace_id"]:
        raise Invalid("Its parent is in another workspace.")
    row["title"] = row["title"] or UNTITLED
    row["path"], row["depth"] = "".join(f"{plan.new_id(above)}/" for above in line[:-1]), len(line) - 1
    # The trash takes whole subtrees, and lists only the pages that were chosen for it.
    since, chosen = None, ""
    for each in line:
        own_time, own_chosen = pages[each]["trashed_at"], pages[each]["trashed_with"]
        if own_time and (own_chosen == each or own_time != since):
            since, chosen = own_time, each
    row["trashed_at"], row["trashed_with"] = since, plan.new_id(chosen)


def page_version(row: Row, plan: "Plan") -> None:
    row["digest"] = hashlib.sha256(jsontext.dumps([row["title"], row["content"]])).hexdigest()


def page_tag(row: Row, plan: "Plan") -> None:
    tagged, tag = plan.index["pages"][row["page_id"]], plan.index["tags"][row["tag_id"]]
    if tagged["workspace_id"] != tag["workspace_id"]:
        raise Invalid("The tag is in another workspace than the page.")


def attachment(row: Row, plan: "Plan") -> None:
    if row["digest"] in plan.blobs.lost:
        plan.drop("attachments", row["id"])
        plan.warnings.append(f"“{row['filename']}” was already missing or damaged when the backup was made.")
    elif blob := plan.blobs.found.get(row["digest"]):
        row["size"], row["content_type"] = blob.size, content_type_of(row["filename"], blob.head)
        plan.blobs.used.add(row["digest"])
    else:
        raise Invalid("The file does not hold its bytes.")


def project(row: Row, plan: "Plan") -> None:
    numbers = plan.grouped("projectVersions", "project_id").get(row["id"])
    if not numbers:
        raise Invalid("It has no version.")
    row["last_version_number"] = max(row["last_version_number"], *(each["number"] for each in numbers))
    if row["id"] in plan.private_projects:  # Its owner may have closed it since.
        row["visibility"] = Visibility.PRIVATE
    if row["name"] in plan.shared_project_names:
        in_file = plan.grouped("projects", "name")
        row["name"] = _copy_name(
            row["name"], LONGEST_NAME, lambda name: name in in_file or name in plan.shared_project_names
        )
        plan.shared_project_names.add(row["name"])
        plan.warnings.append(f"A project with other members was left alone. Its copy is “{row['name']}”.")


def tree(row: Row, plan: "Plan") -> None:
    if row["id"] not in plan.grouped("projectVersions", "tree_id"):
        raise Invalid("No version uses it.")


def version(row: Row, plan: "Plan") -> None:
    if _project_of(row, plan) != row["project_id"]:
        raise Invalid("Its tree belongs to another project.")
    plan.highest_clock = max([plan.highest_clock, *(clock for _, clock in row["lineage"])])


def folder(row: Row, plan: "Plan") -> None:
    folders, tree_id = plan.index["projectFolders"], row["tree_id"]

    def parent_of(key: tuple[str, str]) -> tuple[str, str] | None:
        return None if (parent := folders[key]["parent"]) == str(ROOT) else (tree_id, parent)

    _claim(plan, row["uuid"], "folder", _project_of(row, plan))
    check_depth(_depth(plan, "projectFolders", (tree_id, row["uuid"]), parent_of), "Folders")


def revision(row: Row, plan: "Plan") -> None:
    _claim(plan, row["document_uuid"], "document", row["project_id"])
    if row["format"] == Format.JSON:
        jsontext.parse(row["content"].encode())
    row["digest"] = digest_of(Revision(**{name: row[name] for name in ("format", "frontmatter", "content")}))
    plan.highest_clock = max(plan.highest_clock, row["clock"])


def document(row: Row, plan: "Plan") -> None:
    text = plan.index["documentRevisions"][row["text_id"]]
    _claim(plan, row["uuid"], "document", _project_of(row, plan))
    if text["document_uuid"] != row["uuid"]:
        raise Invalid("Its text belongs to another document.")
    if row["parent"] != str(ROOT) and (row["tree_id"], row["parent"]) not in plan.index["projectFolders"]:
        raise Invalid("Its folder is not in its version.")
    row["format"], row["word_count"] = text["format"], text["word_count"]


def list_folder(row: Row, plan: "Plan") -> None:
    folders = plan.index["listFolders"]
    _depth(plan, "listFolders", row["id"], lambda key: folders[key]["parent_id"])
    if row["deleted_at"] is None:
        _require_live_folder(plan, row["parent_id"])
        if (
            plan.notes["list folder names"].setdefault((row["parent_id"], row["name"]), row["id"])
            != row["id"]
        ):
            raise Invalid("Another folder beside it has the same name.")


def list_(row: Row, plan: "Plan") -> None:
    _require_live_folder(plan, row["folder_id"])
    columns = plan.notes["columns"][row["id"]] = {each["key"]: Column(**each) for each in row["fields"]}
    row["view"] = row["view"] and fitted_view(row["view"], columns)
    row["row_count"] = plan.tally["listRows", "list_id"][row["id"]]


def list_row(row: Row, plan: "Plan") -> None:
    """A required column may be empty: it can be added to a list that has rows."""
    columns, cells = plan.notes["columns"][row["list_id"]], {}
    for key, value in row["data"].items():
        if key not in columns:
            raise Invalid(f"The list has no column with the key {shown(key)}.")
        if (stored := columns[key].checked(value)) is not None:
            cells[key] = stored
    row["data"] = cells


def _depth(plan: "Plan", table: str, key: Any, parent_of: Callable[[Any], Any]) -> int:
    """How many ancestors a row has. Each chain is walked once."""
    depths, trail, start = plan.notes[table], {}, key
    while key is not None and key not in depths:
        if key in trail:
            raise Invalid("It is inside itself, or inside something that is.")
        if key not in plan.index[table]:
            raise Invalid("Its parent, or one further up, is not in the file.")
        trail[key], key = True, parent_of(key)
    for depth, below in enumerate(reversed(trail), start=depths.get(key, -1) + 1):
        depths[below] = depth
    return depths[start]


def _project_of(row: Row, plan: "Plan") -> str:
    return plan.index["projectTrees"][row["tree_id"]]["project_id"]


def _claim(plan: "Plan", uuid: str, kind: str, project_id: str) -> None:
    """Routes find a project from the UUID of something in it."""
    if plan.notes["uuids"].setdefault(uuid, (kind, project_id)) != (kind, project_id):
        raise Invalid("Something else in the file has the same UUID.")


def _require_live_folder(plan: "Plan", folder_id: str | None) -> None:
    if folder_id and plan.index["listFolders"][folder_id]["deleted_at"]:
        raise Invalid("It is in a deleted folder.")


def _copy_name(name: str, longest: int, is_taken: Callable[[str], bool]) -> str:
    number, ending = 1, " (restored)"
    while is_taken(copy := name[: longest - len(ending)] + ending):
        ending = f" (restored {(number := number + 1)})"
    return copy
