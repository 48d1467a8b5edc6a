"""The exact bodies of the file routes. Clients depend on every key, and on there being no others."""

import os
import re

import pytest
import time_machine

from apps.filetasks.models import FileTask
from tests.support.disk import fill
from tests.support.people import ok

NOW = "2026-03-10T10:00:00Z"


@pytest.fixture(autouse=True)
def tree(files):
    fill(files.one, {"a.txt": "four", "b.txt": "", "parent/non_empty/c": "c"})
    with time_machine.travel("2026-03-10 10:00:00.5 +0000", tick=False):
        yield


def failure(code, message, **details):
    return {"error": {"code": code, "message": message, "details": details}}


def test_browse(files):
    assert ok(files.get("browse", "two")) == {"path": "two", "directories": [], "files": []}
    for name in ("a.txt", "parent"):
        os.utime(files.one / name, (0, 1773136800.5))
    assert ok(files.get("browse", "one", limit=2)) == {
        "path": "one",
        "directories": [{"name": "parent", "path": "one/parent", "modified": NOW}],
        "files": [{"name": "a.txt", "path": "one/a.txt", "modified": NOW, "size": 4}],
    }


def test_mkdir(files):
    assert ok(files.post("mkdir", parent_path="one/parent", name="new_dir")) == {"path": "one/parent/new_dir"}
    assert ok(files.post("mkdir", parent_path="one/parent", name="new_dir"), 409) == failure(
        "already_exists", "Target path already exists", path="one/parent/new_dir"
    )
    assert ok(files.post("mkdir", parent_path="one", name="bad/name"), 400) == failure(
        "invalid_request", "Invalid name", name="bad/name"
    )


def test_rename(files):
    assert ok(files.post("rename", path="one/a.txt", new_name="new_name.ext")) == {"path": "one/new_name.ext"}
    assert ok(files.post("rename", path="one/b.txt", new_name="parent"), 409) == failure(
        "already_exists", "Target path already exists", path="one/parent"
    )
    assert ok(files.post("rename", path="one/b.txt", new_name="bad/name"), 400) == failure(
        "invalid_request", "Invalid name", name="bad/name"
    )


def test_deleting_a_directory_that_is_not_empty(files):
    for body in ({"path": "one/parent/non_empty", "recursive": False}, {"paths": ["one/parent/non_empty"]}):
        assert ok(files.post("delete", **body), 409) == failure(
            "directory_not_empty", "Directory is not empty", path="one/parent/non_empty"
        )


def test_upload(files):
    assert ok(files.upload("two", "a.txt"), 201) == {"path": "two/a.txt"}


@pytest.mark.parametrize(
    ("action", "body"),
    [
        ("copy", {"source": "one/a.txt", "destination": "two/a.txt"}),
        ("move", {"source": "one/a.txt", "destination": "two/a.txt"}),
        ("move", {"sources": ["one/a.txt", "one/b.txt"], "destination_base": "two"}),
        ("duplicate", {"paths": ["one/a.txt"]}),
        ("delete", {"path": "one/parent", "recursive": True}),
        ("delete", {"paths": ["one/a.txt", "one/parent"], "recursive_paths": ["one/parent"]}),
    ],
)
def test_accepted(files, action, body):
    reply = ok(files.post(action, **body), 202)
    assert reply == {"task_id": reply["task_id"], "status": "queued"}
    assert re.fullmatch(r"[0-9a-f-]{36}", reply["task_id"])


def test_the_list_and_a_task(files, owner):
    task_id = files.start("copy", source="one/a.txt", destination="two/a.txt")
    summary = {
        "id": task_id,
        "operation": "copy",
        "status": "queued",
        "source": "one/a.txt",
        "destination": "two/a.txt",
        "created_at": NOW,
        "finished_at": None,
    }
    assert ok(owner.get("/api/tasks")) == {"items": [summary]}
    assert files.run(task_id) == summary | {
        "status": "completed",
        "done_bytes": 4,
        "total_bytes": 4,
        "done_items": 1,
        "total_items": 1,
        "current_item": None,
        "failed_item": None,
        "error_code": None,
        "error_message": None,
        "started_at": NOW,
        "finished_at": NOW,
    }


def test_cancel(files, owner):
    task_id = files.start("copy", sources=["one/a.txt", "one/b.txt"], destination_base="one/parent")
    FileTask.objects.update(
        status="running", started_at=NOW, done_items=0, total_items=2, current_item="a.txt"
    )
    assert ok(owner.post(f"/api/tasks/{task_id}/cancel")) == {
        "id": task_id,
        "operation": "copy",
        "status": "cancelling",
        "source": "2 items",
        "destination": "one/parent",
        "done_bytes": None,
        "total_bytes": None,
        "done_items": 0,
        "total_items": 2,
        "current_item": "a.txt",
        "failed_item": None,
        "error_code": None,
        "error_message": None,
        "created_at": NOW,
        "started_at": NOW,
        "finished_at": None,
    }


def test_not_cancellable_and_not_found(files, owner):
    task_id = files.do("delete", path="one/a.txt")["id"]
    assert ok(owner.post(f"/api/tasks/{task_id}/cancel"), 409) == failure(
        "task_not_cancellable", "Task cannot be cancelled", task_id=task_id, status="completed"
    )
    for response in (owner.get("/api/tasks/task-missing"), owner.post("/api/tasks/task-missing/cancel")):
        assert ok(response, 404) == failure("task_not_found", "Task was not found", task_id="task-missing")
