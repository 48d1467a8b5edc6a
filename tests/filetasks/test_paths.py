"""Nothing gets out of a root, and nobody into one that is not theirs."""

import os

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from apps.core.errors import AppError
from apps.filetasks.models import FileTask
from apps.filetasks.names import on_disk, shown
from apps.filetasks.places import Storage
from apps.things.models import Grant
from tests.support.disk import contents, fill
from tests.support.files import error
from tests.support.people import ok
from tests.support.zips import unzipped

READS = [
    lambda files, path: files.get("browse", path),
    lambda files, path: files.get("files/download", f"{path}/secret"),
    lambda files, path: files.get("files/preview", f"{path}/secret"),
    lambda files, path: files.post("copy", source=path, destination="home/x"),
]
WRITES = [
    lambda files, path: files.post("mkdir", parent_path=path, name="x"),
    lambda files, path: files.post("rename", path=f"{path}/secret", new_name="x"),
    lambda files, path: files.upload(path, "x"),
    lambda files, path: files.post("copy", source="two/a", destination=f"{path}/x"),
    lambda files, path: files.post("move", sources=["two/a"], destination_base=path),
    lambda files, path: files.post("move", source=f"{path}/secret", destination="home/x"),
    lambda files, path: files.post("duplicate", paths=[f"{path}/secret"]),
    lambda files, path: files.post("delete", path=f"{path}/secret"),
]


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("one/../one-private", "path_traversal_detected"),
        ("one/link", "path_outside_whitelist"),
        ("one/relative", "path_outside_whitelist"),
        ("one-private", "invalid_root_alias"),
        ("/etc", "invalid_root_alias"),
    ],
)
def test_no_route_leaves_a_root(files, path, code):
    fill(files.two, {"a": "a"})
    (files.one / "link").symlink_to(files.outside)
    (files.one / "relative").symlink_to("../one-private")
    assert {error(call(files, path), 403) for call in READS + WRITES} == {code}
    assert contents(files.outside) == {"secret": "classified"}
    assert not FileTask.objects.exists()


def test_a_root_is_only_for_those_granted_it(files, outsider, anonymous):
    fill(files.one, {"secret": "a"})
    fill(files.two, {"a": "a"})
    ok(files.upload("home", "mine"), 201)
    task_id = files.start("duplicate", paths=["one/secret"])
    files.person = outsider
    assert (files.names(""), files.names("home")) == (["home/"], [])
    assert {error(call(files, "one"), 403) for call in READS + WRITES} == {"invalid_root_alias"}
    assert outsider.get("/files/one").status_code == 403
    assert ok(outsider.get("/api/tasks")) == {"items": []}
    assert error(outsider.get(f"/api/tasks/{task_id}"), 404) == "task_not_found"
    assert error(outsider.post(f"/api/tasks/{task_id}/cancel"), 404) == "task_not_found"
    files.person = anonymous
    assert {error(call(files, "one"), 401) for call in READS + WRITES} == {"unauthorized"}
    assert error(anonymous.get("/api/tasks"), 401) == error(anonymous.get(f"/api/tasks/{task_id}"), 401)
    assert anonymous.get("/files/one").status_code == 302


def test_a_read_only_root_or_key_only_reads(files, owner):
    fill(files.one, {"secret": "a"})
    fill(files.two, {"a": "a"})
    files.person = owner.new_key(scope="read")
    assert {error(call(files, "one"), 403) for call in WRITES} == {"forbidden"}
    files.person = owner
    call_command("addroot", "one", str(files.one), "--user", "Owner@example.com", "--read-only")
    assert {error(call(files, "one"), 403) for call in WRITES} == {"read_only"}
    assert [call(files, "one").status_code for call in READS] == [200, 200, 200, 202]


def test_addroot_names_what_is_wrong(files, settings):
    for alias, path, email, message in [
        ("home", files.one, "owner", "An alias is"),
        ("a/b", files.one, "owner", "An alias is"),
        ("new", files.one / "missing", "owner", "not the absolute path of a directory"),
        ("new", settings.DATA_DIR.parent, "owner", "holds the data directory"),
        ("one", files.two, "owner", "is already"),
        ("new", files.one, "nobody", "no account"),
    ]:
        with pytest.raises(CommandError, match=message):
            call_command("addroot", alias, str(path), "--user", f"{email}@example.com")


def test_links_inside_a_tree_are_never_followed(files):
    fill(files.one, {"d/a": "a"})
    (files.one / "d/out").symlink_to(files.outside)
    (files.one / "d/file").symlink_to(files.outside / "secret")
    tree = contents(files.one / "d")
    assert files.names("one/d") == ["a", "file", "out"]
    archive = unzipped(files.get("files/download", "one/d").getvalue())
    assert set(archive) - {"d/"} == {"d/a", "Left out of this zip.txt"}
    assert b"d/out" in archive["Left out of this zip.txt"]
    files.do("copy", source="one/d", destination="two/copied")
    files.do("move", source="one/d", destination="two/moved")
    assert contents(files.two / "copied") == contents(files.two / "moved") == tree
    files.do("delete", paths=["two/copied", "two/moved/out"], recursive_paths=["two/copied", "two/moved/out"])
    assert contents(files.outside) == {"secret": "classified"}


def test_a_link_that_stays_in_its_root_works_like_its_target(files):
    fill(files.one, {"real/a": "a"})
    (files.one / "link").symlink_to("real")
    assert (files.names("one"), files.names("one/link")) == (["link/", "real/"], ["a"])
    files.do("copy", source="one/link", destination="two/d")
    files.do("delete", path="one/link", recursive=True)
    assert (contents(files.one), contents(files.two)) == ({"real/a": "a"}, {"d/a": "a"})


@pytest.mark.parametrize(
    ("action", "body"),
    [
        ("copy", {"source": "one/d/secret", "destination": "two/x"}),
        ("copy", {"source": "two/a", "destination": "one/d/x"}),
        ("move", {"source": "one/d/secret", "destination": "two/x"}),
        ("delete", {"path": "one/d/secret"}),
    ],
)
def test_a_link_that_appears_before_the_task_runs_stops_it(files, action, body):
    fill(files.one, {"d/secret": "mine"})
    fill(files.two, {"a": "a"})
    task_id = files.start(action, **body)
    (files.one / "d").rename(files.one / "e")
    (files.one / "d").symlink_to(files.outside)
    assert "leads out" in files.run(task_id)["error_message"]
    assert (contents(files.outside), contents(files.two)) == ({"secret": "classified"}, {"a": "a"})


def test_a_link_that_appears_after_the_path_was_checked_is_not_opened(files, owner):
    fill(files.one, {"d/secret": "mine"})
    place = Storage(owner.user).locate("one/d/secret")
    (files.one / "d").rename(files.one / "e")
    (files.one / "d").symlink_to(files.outside)
    with pytest.raises(AppError):
        place.facts()


def test_a_grant_that_goes_stops_a_task(files):
    fill(files.one, {"a": "a"})
    task_id = files.start("delete", path="one/a")
    Grant.objects.all().delete()
    assert files.run(task_id)["status"] == "failed"
    assert contents(files.one) == {"a": "a"}


def test_a_root_cannot_go_but_a_child_with_its_name_can(files):
    fill(files.one, {"one/a": "a", "b": "b"})
    (files.one / "self").symlink_to(".")
    for path in ("one", "one/", "one/."):
        assert error(files.post("delete", path=path, recursive=True), 400) == "invalid_request"
        assert error(files.post("move", source=path, destination="two/x"), 400) == "invalid_request"
        assert error(files.post("rename", path=path, new_name="x"), 400) == "invalid_request"
    files.do("delete", paths=["one/one", "one/self"], recursive_paths=["one/one", "one/self"])
    assert contents(files.one) == {"b": "b"}


@pytest.mark.parametrize("path", ["one/a\0b", "one/" + "a" * 300, "one/" + "a/" * 3000])
def test_an_impossible_path_is_400(files, path):
    assert error(files.get("browse", path), 400) == "invalid_request"


@given(st.one_of(st.binary(), st.text("aé\U000f0080\U000f00c3\U000f00a9").map(str.encode)))
def test_any_name_on_disk_has_a_text_that_leads_back_to_it(raw):
    text = shown(os.fsdecode(raw)).encode().decode()
    assert os.fsencode(on_disk(text)) == raw
