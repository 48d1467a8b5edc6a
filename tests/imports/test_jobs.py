import os
from datetime import timedelta
from unittest import mock

import pytest
from django.utils import timezone

from apps.imports.models import Import
from apps.imports.services import lists, queue, running, staging
from apps.imports.tasks import sweep_imports
from apps.jobs import lease
from apps.jobs import services as jobs
from apps.lists.models import List
from apps.pages.models import Page, Tag
from apps.pages.services.repair import tree_problems
from apps.workspaces.models import Membership
from tests.support.imports import finish, imported, lists_shown, start, tree, upload
from tests.support.people import count_queries, ok, refused
from tests.support.zips import zipped

FILES = {"a.md": "---\ntags: x\n---\n[[b]]", "b.md": "B", f"Tasks {'a' * 32}.csv": "Name\nShip\n"}
TREE = ["Notion export", "Notion export/a", "Notion export/b", "Notion export/Tasks"]


class Killed(BaseException):
    """Passes every handler, as the end of the process would."""


def expire():
    Import.objects.update(lease_until=timezone.now() - timedelta(seconds=1))


def kill_before_publishing(person, job):
    with mock.patch.object(staging.Stage, "publish", side_effect=Killed), pytest.raises(Killed):
        finish(person, job)
    expire()


def midway(action):
    """Does this once, when the pages and lists are stored but not published."""
    store, actions = lists.store_table, [action]

    def store_and_act(**given):
        store(**given)
        while actions:
            actions.pop()()

    return mock.patch.object(lists, "store_table", store_and_act)


def test_an_import_waits_runs_and_ends_with_a_notification(owner):
    parent = owner.page("Top")
    job = ok(upload(owner.key, {"a.md": "A"}, parentId=parent), 202)["import"]
    assert (job["status"], list(tree(owner))) == ("queued", ["Top"])
    job = finish(owner, job["id"])
    assert (job["status"], job["done"], list(tree(owner))) == ("completed", job["total"], ["Top", "Top/a"])
    (note,) = ok(owner.get("/api/notifications"))["notifications"]
    assert (note["title"], note["message"]) == ("Vault.zip is imported", "1 page.")
    assert "1 page imported" in owner.get(note["linkUrl"]).text
    assert "already ended" in refused(owner.post(f"/api/imports/{job['id']}/cancel"), 409)
    assert not list(tree_problems())


def test_the_same_zip_changes_nothing_while_its_pages_are_in_place(owner):
    content = zipped({"a.md": "A"})
    first = start(owner, content)
    assert start(owner, content) == first
    (page,) = finish(owner, first)["pageIds"]
    assert ok(upload(owner, content), 202)["repeated"]
    assert finish(owner, first)["pageIds"] == [page]
    ok(owner.delete(f"/api/pages/{page}"))
    assert imported(owner, content)["id"] != first
    assert owner.titles() == ["a"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"text", "not a zip"),
        (zipped({"a.md": "a"})[:50], "truncated"),
        (zipped({}), "empty"),
        (zipped({"../a.md": ""}), "'..'"),
    ],
    ids=["text", "truncated", "empty", "climbing"],
)
def test_an_unusable_upload_is_refused_at_once(owner, content, cause):
    assert cause in refused(upload(owner, content), 400)
    assert not Import.objects.exists()


@pytest.mark.parametrize(
    "limit", [{"MAX_ZIP_ENTRIES": 7}, {"MAX_UNPACKED_BYTES": 50_000}, {"MAX_ZIP_BYTES": 100}]
)
def test_limits_count_across_nested_zips(owner, settings, limit):
    parts = {f"Part-{part}.zip": zipped({f"{part}{n}.md": "a" * 10_000 for n in range(3)}) for part in (1, 2)}
    for name, value in limit.items():
        setattr(settings, name, value)
    assert "limit" in refused(upload(owner, parts), 413)


def test_a_killed_run_shows_no_pages_and_the_next_makes_each_thing_once(
    owner, django_capture_on_commit_callbacks
):
    job = start(owner, FILES)
    kill_before_publishing(owner, job)
    assert (owner.titles(), Tag.objects.count()) == ([], 0)
    assert "The trash is empty" in owner.get("/trash").text
    with mock.patch.object(jobs, "nudge") as nudge:
        jobs.sweep()
    nudge.assert_called_once_with(Import(pk=job))
    with django_capture_on_commit_callbacks(execute=True):
        assert finish(owner, job)["counts"]["lists"] == 1
    assert (list(tree(owner)), Page.objects.count()) == (TREE, 4)
    assert lists_shown(tree(owner)[TREE[3]]) == [List.objects.get().pk]
    assert not queue.uploads().exists(f"{job}.zip")


def test_a_held_import_is_left_alone_and_a_run_that_was_overtaken_stops(owner):
    job = start(owner, FILES)

    def overtake():
        assert lease.claim(running.Imports(), job) is None
        expire()
        finish(owner, job)

    with midway(overtake):
        finish(owner, job)
    assert (list(tree(owner)), Page.objects.count(), owner.user.notifications.count()) == (TREE, 4, 1)


def test_an_import_that_keeps_killing_its_worker_fails_and_leaves_nothing(owner):
    job = start(owner, FILES)
    for _ in range(running.Imports.most_attempts):
        kill_before_publishing(owner, job)
    assert "interrupted" in finish(owner, job)["error"]
    assert (Page.objects.count(), ok(owner.get("/api/lists"))["lists"]) == (0, [])
    assert owner.user.notifications.get().title == "Vault.zip could not be imported"


def test_a_cancelled_import_leaves_no_pages(owner):
    job = start(owner, FILES)
    with midway(lambda: ok(owner.post(f"/api/imports/{job}/cancel"))):
        assert finish(owner, job)["status"] == "cancelled"
    assert not Page.objects.exists()
    assert "No pages were added" in owner.get(f"/import/{job}").text


def test_emptying_the_trash_midway_only_restarts_it(owner):
    with midway(lambda: ok(owner.post("/api/pages/empty-trash"))):
        imported(owner, FILES)
    assert list(tree(owner)) == TREE


def test_pages_go_to_the_top_if_their_parent_is_removed_midway(owner):
    parent = owner.page()
    with midway(lambda: ok(owner.delete(f"/api/pages/{parent}?permanent=true"))):
        job = imported(owner, FILES, parentId=parent)
    assert (list(tree(owner)), job["counts"]["warnings"]) == (TREE, 1)


def test_someone_who_leaves_the_workspace_midway_adds_nothing(teammate):
    job = start(teammate, FILES)
    with midway(Membership.objects.filter(user=teammate.user).delete):
        assert finish(teammate, job)["status"] == "failed"
    assert not Page.objects.exists()


def test_the_sweep_removes_only_zips_that_no_import_needs(owner):
    waiting, orphan = start(owner, {"a.md": ""}), start(owner, {"b.md": ""})
    Import.objects.filter(pk=orphan).delete()
    for job in (waiting, orphan):
        os.utime(queue.uploads().path(f"{job}.zip"), (0, 0))
    sweep_imports()
    assert [queue.uploads().exists(f"{job}.zip") for job in (waiting, orphan)] == [True, False]


@pytest.mark.parametrize("address", ["/api/imports", "/import", "/api/workspace/export/zip"])
def test_queries_do_not_grow_with_the_number_of_things(owner, address):
    counts = []
    for number in range(3):
        imported(owner, {f"{number}.md": "---\ntags: x\n---\n![](a.png)", "a.png": "a"})
        counts.append(count_queries(lambda: owner.get(address)))
    assert counts[1] == counts[2]
