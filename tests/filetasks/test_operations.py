"""Copy, move, duplicate and delete, when nothing goes wrong."""

import os
import shutil
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.filetasks import disk
from apps.filetasks.models import Batch, FileTask
from apps.filetasks.running import planning
from apps.filetasks.services.roots import mount
from apps.jobs.services import prune
from tests.support.disk import contents, fill
from tests.support.files import error
from tests.support.people import ok

TREE = {"d/a": "one", "d/sub/b": "three", "d/empty/": "", "d/.hidden": ""}


def counts(task):
    return task["done_items"], task["total_items"], task["done_bytes"], task["total_bytes"]


@pytest.mark.parametrize("action", ["copy", "move"])
def test_a_tree_arrives_with_its_times_and_modes(files, action):
    fill(files.one, TREE)
    for name, mode in {"d/a": 0o4751, "d/sub": 0o750, "d": 0o700}.items():
        (files.one / name).chmod(mode)
        os.utime(files.one / name, ns=(0, 1_234_567_890_123_456_789))
    assert counts(files.do(action, source="one/d", destination="two/d")) == (3, 3, 8, 8)
    assert (contents(files.two), contents(files.one)) == (TREE, TREE if action == "copy" else {})
    facts = [(files.two / name).stat() for name in ("d/a", "d/sub", "d")]
    assert [each.st_mode & 0o7777 for each in facts] == [0o751, 0o750, 0o700]
    assert {each.st_mtime_ns for each in facts} == {1_234_567_890_123_456_789}
    assert not Batch.objects.exists()


def test_a_directory_moved_inside_a_root_is_one_rename(files):
    fill(files.one, {**TREE, "f": "ff", "to/": ""})
    inode = (files.one / "d/a").stat().st_ino
    assert counts(files.do("move", sources=["one/d", "one/f"], destination_base="one/to")) == (2, 2, 2, 2)
    assert (files.one / "to/d/a").stat().st_ino == inode


def test_a_move_between_mounts_of_one_root_copies(files, monkeypatch):
    monkeypatch.setattr(disk, "can_rename_between", lambda *_: False)
    fill(files.one, {"d/a": "a", "d/b": "b"})
    assert files.do("move", source="one/d", destination="one/e")["done_items"] == 2
    assert contents(files.one) == {"e/a": "a", "e/b": "b"}


def test_only_a_batch_of_files_may_move_across_roots(files):
    fill(files.one, {**TREE, "f": "f"})
    (files.one / "g").hardlink_to(files.one / "f")
    assert (
        error(files.post("move", sources=["one/f", "one/d"], destination_base="two"), 400)
        == "invalid_request"
    )
    files.do("move", sources=["one/f", "one/g"], destination_base="two")
    files.do("copy", sources=["one/d"], destination_base="two")
    assert (contents(files.one), contents(files.two)) == (TREE, {**TREE, "f": "f", "g": "f"})


def test_duplicates_are_numbered_also_while_others_wait(files):
    fill(files.one, {"a.txt": "a", "v1.2/b": "b", ".rc": "", "c.tar.gz": "", "é" * 127: ""})
    waiting = files.start("duplicate", paths=["one/a.txt"])
    files.do("duplicate", paths=[f"one/{name}" for name in ("a.txt", "v1.2", ".rc", "c.tar.gz", "é" * 127)])
    assert files.run(waiting)["destination"] == "one/a copy.txt"
    copies = {"a copy.txt", "a copy 2.txt", "v1.2 copy/b", ".rc copy", "c copy.tar.gz", "é" * 125 + " copy"}
    assert {name for name in contents(files.one) if "copy" in name} == copies


def test_a_delete_counts_files_and_not_directories(files):
    fill(files.one, {**TREE, "only/directories/": "", "e/": ""})
    task = files.do("delete", paths=["one/d", "one/d/a"], recursive_paths=["one/d"])
    assert counts(task) == (3, 3, None, None)
    assert counts(files.do("delete", path="one/only", recursive=True))[:2] == (0, 0)
    assert counts(files.do("delete", path="one/e"))[:2] == (0, 0)
    assert contents(files.one) == {}


@pytest.mark.parametrize("action", ["copy", "move"])
@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        ({"source": "one/d/a", "destination": "one/d/a"}, 409, "already_exists"),
        ({"source": "one/d/a", "destination": "one/link/a"}, 409, "already_exists"),
        ({"source": "one/d/a", "destination": "inner/a"}, 409, "already_exists"),
        ({"source": "one/d/a", "destination": "two"}, 409, "already_exists"),
        ({"sources": ["one/d/a", "one/a"], "destination_base": "two"}, 409, "already_exists"),
        ({"source": "one/d", "destination": "one/d/sub/d"}, 400, "invalid_request"),
        ({"source": "one/d", "destination": "one/link/d"}, 400, "invalid_request"),
        ({"source": "one/d", "destination": "inner/d"}, 400, "invalid_request"),
        ({"source": "one/missing", "destination": "two/a"}, 404, "path_not_found"),
        ({"source": "one/a", "destination": "two/missing/a"}, 404, "path_not_found"),
        ({"sources": ["one/d/a"], "destination_base": "one/a"}, 409, "type_conflict"),
        ({"source": "one/a"}, 400, "invalid_request"),
        ({"sources": [], "destination_base": "two"}, 400, "invalid_request"),
        ({"source": 1, "destination": "two/a"}, 400, "invalid_request"),
    ],
)
def test_what_can_be_known_is_refused_before_there_is_a_task(files, owner, action, body, status, code):
    fill(files.one, {**TREE, "a": "a"})
    (files.one / "link").symlink_to("d")
    mount(alias="inner", path=str(files.one / "d"), user=owner.user, read_only=False)
    assert error(files.post(action, **body), status) == code
    assert not FileTask.objects.exists()


def test_a_delete_waits_for_an_earlier_copy_of_the_same_thing(files):
    fill(files.one, {**TREE, "other": ""})
    copy = files.start("copy", source="one/d/sub", destination="two/sub")
    delete = files.start("delete", path="one/d", recursive=True)
    assert files.run(delete)["status"] == "queued"
    files.do("delete", path="one/other")
    assert [files.run(task)["status"] for task in (copy, delete)] == ["completed"] * 2
    assert contents(files.two) == {"sub/b": "three"}


def test_a_queued_task_is_cancelled_at_once_and_pruned_when_old(files, owner):
    fill(files.one, TREE)
    cancelled, waiting = (files.start("delete", path="one/d/a") for _ in range(2))
    assert ok(owner.post(f"/api/tasks/{cancelled}/cancel"))["status"] == "cancelled"
    assert (files.run(cancelled)["status"], contents(files.one)) == ("cancelled", TREE)
    with time_machine.travel(timezone.now() + timedelta(days=31)):
        prune()
    assert [task["id"] for task in ok(owner.get("/api/tasks"))["items"]] == [waiting]


def test_only_a_long_or_failed_task_notifies(files, owner):
    fill(files.one, TREE)
    files.do("duplicate", paths=["one/d"])
    slow, failing = (files.start("copy", source="one/d", destination="two/d") for _ in range(2))
    with time_machine.travel(timezone.now() + timedelta(minutes=1)):
        files.run(slow)
        files.run(failing)
    titles = [each["title"] for each in ok(owner.get("/api/notifications"))["notifications"]]
    assert titles == ["Copy of one/d failed", "Copy of one/d finished"]


def test_a_tree_deeper_than_the_interpreters_stack(files):
    deepest = files.one
    for _ in range(1100):
        (deepest := deepest / "d").mkdir()
    (deepest / "a").write_text("a")
    assert files.do("delete", path="one/d", recursive=True)["done_items"] == 1
    assert not any(files.one.iterdir())


DIRECTORIES = st.lists(st.sampled_from(["a", "b", "é \udcff"]), max_size=3)


@settings(max_examples=25)
@given(st.lists(st.tuples(DIRECTORIES, st.sampled_from(["x", "y", "empty/"]), st.text("ab", max_size=9))))
def test_any_tree_survives_a_copy_and_a_move_in_small_batches(files, monkeypatch, rows):
    monkeypatch.setattr(planning, "MOST_STEPS", 3)
    monkeypatch.setattr(planning, "MOST_BYTES", 8)
    fill(files.one, {"d/": ""} | {"/".join(["d", *above, name]): text for above, name, text in rows})
    tree = contents(files.one / "d")
    total = files.do("copy", source="one/d", destination="two/d")["done_items"]
    files.do("move", source="two/d", destination="one/e")
    assert (contents(files.one / "e"), contents(files.two)) == (tree, {})
    assert total == files.do("delete", path="one/e", recursive=True)["total_items"]
    assert total == sum(not name.endswith("/") for name in tree)
    shutil.rmtree(files.one / "d")
