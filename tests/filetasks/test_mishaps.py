"""Failures, changes and deaths, injected at each point of a copy."""

import errno
import itertools
import os
import shutil
from uuid import uuid4

import pytest
from django.utils import timezone

from apps.filetasks import disk
from apps.filetasks.models import FileTask
from apps.filetasks.running.runner import FileTasks
from apps.jobs import lease
from tests.support.disk import contents, fill
from tests.support.files import run_task
from tests.support.people import ok

TREE = {"d/a": "aaaaaaaa", "d/sub/b": "bbbbbbbb"}


class Killed(BaseException):
    """Passes every `except Exception`, so that nothing is cleaned up."""


@pytest.fixture(autouse=True)
def small_steps(monkeypatch, files):
    monkeypatch.setattr(disk, "CHUNK", 2)
    monkeypatch.setattr(FileTasks, "report_seconds", 0)
    fill(files.one, TREE)


@pytest.fixture
def before(monkeypatch):
    """Runs something before the nth call of a function."""

    def arrange(module, name, action, nth=1):
        original, calls = getattr(module, name), itertools.count(1)

        def patched(*arguments, **options):
            if next(calls) == nth:
                action()
            return original(*arguments, **options)

        monkeypatch.setattr(module, name, patched)

    return arrange


def raising(problem):
    def action():
        raise problem

    return action


def move(files):
    return files.start("move", source="one/d", destination="two/d")


def test_a_full_disk_leaves_no_short_file_and_every_source(files, before):
    before(os, "copy_file_range", raising(OSError(errno.ENOSPC, "No space left on device")), 6)
    task = files.run(move(files))
    assert (task["status"], task["error_code"], task["failed_item"]) == ("failed", "io_error", "one/d/sub/b")
    assert task["error_message"] == "No space left on device"
    assert (contents(files.one), contents(files.two)) == (TREE, {"d/sub/": ""})


def test_one_bad_file_does_not_stop_the_rest(files, before):
    before(os, "copy_file_range", raising(OSError(errno.EIO, "Input/output error")), 2)
    task = files.run(move(files))
    assert (task["status"], task["failed_item"], task["done_items"]) == ("failed", "one/d/a", 1)
    assert (contents(files.one), contents(files.two)) == ({"d/a": "aaaaaaaa"}, {"d/sub/b": "bbbbbbbb"})


@pytest.mark.parametrize("moment", [(os, "copy_file_range", 2), (disk, "rename_new", 2)])
@pytest.mark.parametrize("name", ["d/a", "d/new"])
def test_a_source_changed_or_added_during_a_move_stays(files, before, moment, name):
    before(*moment[:2], lambda: fill(files.one, {name: "changed"}), moment[2])
    assert files.run(move(files))["status"] == "failed"
    assert contents(files.one) == {name: "changed"}


@pytest.mark.parametrize("nth", [1, 2])
@pytest.mark.parametrize("kernel_helps", [True, False])
def test_what_appears_at_the_target_is_never_overwritten(files, before, monkeypatch, nth, kernel_helps):
    name = "d/a"
    if not kernel_helps:
        monkeypatch.setattr(disk, "_renameat2", None)
    before(disk, "rename_new", lambda: fill(files.two, {name: "theirs"}), nth)
    assert "already exists" in files.run(move(files))["error_message"]
    assert (contents(files.two)[name], contents(files.one)[name]) == ("theirs", TREE[name])
    assert not [name for name in contents(files.two) if ".part" in name]


def test_a_copy_is_durable_before_its_name_and_its_name_before_the_source_goes(files, monkeypatch):
    order = []
    for module, name in ((os, "fsync"), (disk, "rename_new"), (os, "unlink")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, _=(name, real), **k: order.append(_[0]) or _[1](*a, **k))
    files.do("move", source="one/d/a", destination="two/a")
    assert [name for name, _ in itertools.groupby(order)] == ["fsync", "rename_new", "fsync", "unlink"]


def test_a_cancel_inside_a_file_leaves_none_of_it(files, before, owner):
    task_id, seen = move(files), []
    before(os, "copy_file_range", lambda: seen.append(ok(owner.post(f"/api/tasks/{task_id}/cancel"))), 6)
    assert files.run(task_id)["status"] == "cancelled"
    assert [(each["status"], each["current_item"], each["done_bytes"]) for each in seen] == [
        ("cancelling", "sub/b", 10)
    ]
    assert (contents(files.one), contents(files.two)) == (TREE, {"d/sub/": ""})


@pytest.mark.parametrize(
    ("module", "name"),
    [
        (os, "copy_file_range"),
        (os, "fsync"),
        (disk, "rename_new"),
        (os, "unlink"),
        (os, "rmdir"),
        (os, "mkdir"),
    ],
)
@pytest.mark.parametrize("destination", ["two/d", "one/e"])
def test_a_move_killed_before_any_call_finishes_on_the_second_run(
    files, before, monkeypatch, module, name, destination
):
    for nth in itertools.count(1):
        task_id, original = (
            files.start("move", source="one/d", destination=destination),
            getattr(module, name),
        )
        before(module, name, raising(Killed), nth)
        try:
            run_task(task_id)
        except Killed:
            monkeypatch.setattr(module, name, original)
        else:
            break
        assert files.run(task_id)["status"] == "running"
        FileTask.objects.update(lease_until=timezone.now())
        task = files.run(task_id)
        assert (task["status"], task["done_items"]) == ("completed", task["total_items"])
        moved = {name.replace("d", destination, 1): text for name, text in TREE.items()}
        assert {
            name: text for name, text in contents(files.one.parent).items() if text.startswith(("a", "b"))
        } == moved
        assert not [
            name for name in contents(files.one.parent) if ".part" in name or name.startswith("one/d")
        ]
        shutil.rmtree(files.one.parent / destination)
        fill(files.one, TREE)


def test_a_second_run_does_not_take_someone_elses_file_for_its_own(files, before):
    task_id = files.start("move", source="one/d/a", destination="two/a")
    before(os, "unlink", raising(Killed))
    with pytest.raises(Killed):
        run_task(task_id)
    (files.two / "a").unlink()
    fill(files.two, {"a": "theirs"})
    FileTask.objects.update(lease_until=timezone.now())
    assert files.run(task_id)["status"] == "failed"
    assert (contents(files.one), contents(files.two)) == (TREE, {"a": "theirs"})


def test_a_run_that_lost_its_lease_stops(files, before):
    before(os, "copy_file_range", lambda: FileTask.objects.update(holder=uuid4()), 2)
    assert files.run(move(files))["status"] == "running"
    assert (contents(files.one), contents(files.two)) == (TREE, {"d/": ""})


def test_a_large_file_gives_way_and_goes_on_from_where_it_was(files, monkeypatch):
    monkeypatch.setattr(lease, "TURN_SECONDS", (0, 0))
    task_id = files.start("copy", source="one/d/a", destination="two/a")
    turns = [files.run(task_id) for _ in range(5)]
    assert [task["done_bytes"] for task in turns] == [0, 2, 4, 6, 8]
    assert (turns[-1]["status"], contents(files.two)) == ("completed", {"a": "aaaaaaaa"})


def test_a_file_that_changed_while_its_copy_waited_is_copied_anew(files, monkeypatch):
    monkeypatch.setattr(lease, "TURN_SECONDS", (0, 0))
    task_id = files.start("copy", source="one/d/a", destination="two/a")
    assert [files.run(task_id)["done_bytes"] for _ in range(2)] == [0, 2]
    fill(files.one, {"d/a": "new text!"})
    monkeypatch.setattr(lease, "TURN_SECONDS", (60, 60))
    assert (files.run(task_id)["status"], contents(files.two)) == ("completed", {"a": "new text!"})


def test_without_the_kernels_copy_it_reads_and_writes(files, monkeypatch):
    monkeypatch.setattr(os, "copy_file_range", lambda *_: raising(OSError(errno.EXDEV, ""))())
    files.do("copy", source="one/d", destination="two/d")
    assert contents(files.two) == TREE


def test_a_cancel_counts_until_the_copies_are_journalled(files, before, owner):
    task_id = files.start("copy", source="one/d/a", destination="two/a")
    before(os, "fsync", lambda: ok(owner.post(f"/api/tasks/{task_id}/cancel")))
    assert (files.run(task_id)["status"], contents(files.two)) == ("cancelled", {})
