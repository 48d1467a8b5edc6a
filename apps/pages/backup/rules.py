"""Checks of single values, as the API makes them, and each table's `finish`."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from apps.attachments.backup.restoring import hold_named, note_link
from apps.backups.format.columns import ME, Value, text
from apps.backups.format.table import Row
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.rules import depth_of
from apps.core import jsontext
from apps.core.errors import Invalid
from apps.core.trees import check_depth
from apps.pages.backup.restoring import PageRestorer
from apps.pages.covers import cover_background, cover_image, is_hex_colour
from apps.pages.models import UNTITLED
from apps.richtext import document


def rich_text(value: Any) -> document.Node:
    try:
        document.validate(value)
    except document.InvalidDocument as error:
        raise Invalid(str(error)) from error
    return value


class PageText(Value):
    """Its mentions of the backup's owner are of whoever restores it, so that their tasks stay theirs."""

    def write(self, values: Sequence[Any], user_id: str) -> Any:
        return _with_person(values[0], user_id, ME)


def _with_person(content: document.Node, old_id: str, new_id: str) -> document.Node:
    text, old = jsontext.dumps(content), f'"userId":"{old_id}"'.encode()
    return json.loads(text.replace(old, f'"userId":"{new_id}"'.encode())) if old in text else content


def cover(value: str) -> str:
    if not cover_background(text(value, 4000)) and not cover_image(value):
        raise Invalid("Must be an http(s) URL, a #hex colour or a linear-gradient(...).")
    return value


def colour(value: str) -> str:
    if not is_hex_colour(value):
        raise Invalid("Must be a hex colour, like #ef4444.")
    return value


def page(row: Row, plan: Plan) -> None:
    if row["row_list_id"] or row["row_address"] is not None:
        _place_on_row(row, plan)
    elif row["workspace_id"]:
        _place_in_tree(row, plan)
    else:
        raise Invalid("workspaceId: This field is required, unless it is a row's page.")
    row["content"] = _with_person(row["content"], ME, plan.actor.pk)
    hold_named(plan, "page", row["id"], row["cover"], row["properties"], row["content"])


def _place_on_row(row: Row, plan: Plan) -> None:
    """Its title and its place in the trash are put right after the swap."""
    row_id = (row["row_address"] or "").removeprefix("/row/")
    if row["workspace_id"] or row["parent_id"] or not row["row_list_id"]:
        raise Invalid("A row's page has a list, and neither a workspace nor a parent.")
    if row_id not in plan.index["listRows"] and row_id not in plan.index["listTrashedRows"]:
        raise Invalid("rowAddress: That row is not in the file.")
    if plan.notes["rows' pages"].setdefault(row_id, row["id"]) != row["id"]:
        raise Invalid("An earlier page is that of the same row.")
    if f"/page/{row['id']}" in plan.index["restrictions"]:
        raise Invalid("A row's page cannot be restricted.")
    row["row_address"], row["is_template"] = f"/row/{plan.new_id(row_id)}", False
    row["trashed_with"] = plan.new_id(row["row_list_id"]) if row["trashed_at"] else ""


def _place_in_tree(row: Row, plan: Plan) -> None:
    pages = plan.index["pages"]
    check_depth(depth_of(plan, "pages", row["id"], lambda key: pages[key]["parent_id"]), "Pages")
    line = [row["id"]]
    while parent := pages[line[0]]["parent_id"]:
        line.insert(0, parent)
    if pages[line[0]]["workspace_id"] != row["workspace_id"]:
        raise Invalid("Its parent is in another workspace.")
    row["title"] = row["title"] or UNTITLED
    line = plan.restorer(PageRestorer).placing.place(row, line)
    row["path"], row["depth"] = "".join(f"{plan.new_id(above)}/" for above in line[:-1]), len(line) - 1
    # The trash takes whole subtrees, and lists only the pages that were chosen for it.
    since, chosen = None, ""
    for each in line:
        own_time, own_chosen = pages[each]["trashed_at"], pages[each]["trashed_with"]
        if own_time and (own_chosen == each or own_time != since):
            since, chosen = own_time, each
    row["trashed_at"], row["trashed_with"] = since, plan.new_id(chosen)


def page_version(row: Row, plan: Plan) -> None:
    row["digest"] = hashlib.sha256(jsontext.dumps([row["title"], row["content"]])).hexdigest()
    hold_named(plan, "page", row["page_id"], row["content"])


def tag(row: Row, plan: Plan) -> None:
    plan.restorer(PageRestorer).placing.place_tag(row)


def page_tag(row: Row, plan: Plan) -> None:
    tagged, tag = plan.index["pages"][row["page_id"]], plan.index["tags"][row["tag_id"]]
    if tagged["workspace_id"] != tag["workspace_id"]:
        raise Invalid("The tag is in another workspace than the page.")
    plan.restorer(PageRestorer).placing.place_tagging(row)


def page_attachment(row: Row, plan: Plan) -> None:
    note_link(plan, "page", row["page_id"], row["attachment_id"])
