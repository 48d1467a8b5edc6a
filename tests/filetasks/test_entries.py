"""Browsing, uploading and downloading."""

import errno
import os
import time

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.filetasks import disk
from apps.filetasks.places import Storage
from apps.filetasks.services.uploads import Incoming, clear_abandoned
from tests.support.disk import contents, fill
from tests.support.files import error
from tests.support.people import count_queries, ok
from tests.support.zips import unzipped


def test_a_listing_is_in_natural_order_and_can_be_read_in_parts(files):
    fill(files.one, {"b10": "", "B2": "", "z/": "", ".hidden": "", ".scrivenry-1.part": ""})
    assert files.names("") == ["home/", "one/", "two/"]
    assert files.names("/one/") == ["z/", "B2", "b10"]
    assert files.names("one", show_hidden="true", offset=1, limit=2) == [".hidden", "B2"]
    assert error(files.get("browse", "one", limit="-1"), 400) == "invalid_request"
    assert error(files.get("browse", "one/B2"), 409) == "type_conflict"
    assert error(files.get("browse", "one/missing"), 404) == "path_not_found"


def test_odd_entries_are_listed_and_never_hang(files):
    fill(files.one, {os.fsdecode(b"d/caf\xe9"): "latin", "d/ spaced ": "s"})
    os.mkfifo(files.one / "d/fifo")
    (files.one / "d/broken").symlink_to("nowhere")
    (files.one / "d/loop").symlink_to("loop")
    assert files.names("one/d") == [" spaced ", "broken", "caf\U000f00e9", "fifo", "loop"]
    assert files.get("files/download", "one/d/caf\U000f00e9").getvalue() == b"latin"
    assert error(files.get("files/download", "one/d/fifo"), 409) == "type_conflict"
    assert error(files.post("copy", source="one/d/fifo", destination="two/f"), 409) == "type_conflict"
    assert unzipped(files.get("files/download", "one/d").getvalue())["d/ spaced "] == b"s"
    before = contents(files.one)
    assert files.do("move", source="one/d", destination="two/d")["total_items"] == 5
    assert contents(files.two) == before
    assert (files.two / "d/fifo").is_fifo()


def test_an_unreadable_directory_is_named_and_the_rest_is_done(files, monkeypatch):
    fill(files.one, {"d/locked/a": "a", "d/z/b": "b"})
    opener = os.open

    def refusing(name, *rest, **options):
        if name == "locked":
            raise PermissionError(errno.EACCES, "Permission denied")
        return opener(name, *rest, **options)

    monkeypatch.setattr(os, "open", refusing)
    assert files.names("one/d") == ["locked/", "z/"]
    assert error(files.get("browse", "one/d/locked"), 500) == "io_error"
    assert unzipped(files.get("files/download", "one/d").getvalue())["d/z/b"] == b"b"
    task = files.run(files.start("move", source="one/d", destination="two/d"))
    assert (task["status"], task["failed_item"], task["done_items"]) == ("failed", "one/d/locked", 1)
    assert contents(files.one) == {"d/locked/a": "a"}


@pytest.mark.parametrize("name", ["", " ", ".", "..", "a\\b", "a\nb", "é" * 128, ".scrivenry-1.part"])
def test_a_bad_name_is_refused(files, name):
    assert error(files.post("mkdir", parent_path="one", name=name), 400) == "invalid_request"


def test_an_upload_never_overwrites_and_leaves_nothing_else(files, owner, settings):
    ok(files.upload("one", "é 日本.txt", b"first"), 201)
    ok(owner.client.post("/api/files/upload?path=one", {"file": SimpleUploadedFile("empty", b"")}), 201)
    assert error(files.upload("one", "é 日本.txt"), 409) == "already_exists"
    assert error(files.upload("one/missing", "a"), 404) == "path_not_found"
    assert error(files.upload("one/empty", "a"), 409) == "type_conflict"
    assert error(owner.client.post("/api/files/upload", {"path": "one"}), 400) == "invalid_request"
    pair = [SimpleUploadedFile(name, b"a") for name in "ab"]
    assert error(owner.client.post("/api/files/upload?path=one", {"file": pair}), 400) == "invalid_request"
    settings.MAX_UPLOAD_BYTES = 10
    assert error(files.upload("one", "big", b"a" * 9000), 413) == "payload_too_large"
    assert contents(files.one) == {"é 日本.txt": "first", "empty": ""}
    assert contents(settings.DATA_DIR / "homes" / owner.user.pk) == {}


def test_an_upload_reaches_a_root_on_another_disk(files, monkeypatch):
    monkeypatch.setattr(disk, "can_rename_between", lambda *_: False)
    ok(files.upload("one", "a", b"text"), 201)
    assert contents(files.one) == {"a": "text"}


def test_what_a_killed_upload_left_is_cleared_after_a_day(files, owner):
    stale, fresh = (Incoming(Storage(owner.user).locate("one")) for _ in range(2))
    with stale, fresh:
        os.utime(files.one / stale.name, (0, time.time() - 25 * 3600))
        clear_abandoned()
        assert list(contents(files.one)) == [fresh.name]


def test_a_download_takes_a_range_and_runs_nothing(files, owner):
    fill(files.one, {"a.html": "<script>1</script>", "a.svg": "<svg/>", "a.pdf": "%PDF"})
    part = owner.get("/api/files/download?path=one/a.html", range="bytes=1-6")
    assert (part.status_code, part.getvalue(), part["Content-Type"]) == (
        206,
        b"script",
        "application/octet-stream",
    )
    for name in ("a.html", "a.svg"):
        response = files.get("files/download", f"one/{name}", inline="true")
        assert response["Content-Disposition"].startswith("attachment")
        assert response["Content-Security-Policy"].startswith("sandbox")
    pdf = files.get("files/download", "one/a.pdf", inline="true")
    assert (pdf["Content-Type"], pdf["Content-Disposition"]) == (
        "application/pdf",
        'inline; filename="a.pdf"',
    )


def test_a_preview_reads_any_encoding_and_keeps_markup_inert(files):
    fill(
        files.one,
        {"a.txt": "café".encode("utf-16"), "a.md": "# Hi <img src=x onerror=1>", "big": "aé" * 99_999},
    )
    fill(files.one, {"binary": b"\1\0\0\0\2\3\4"})
    assert ok(files.get("files/preview", "one/a.txt")) == {"text": "café", "html": None, "truncated": False}
    html = ok(files.get("files/preview", "one/a.md"))["html"]
    assert "<h1" in html
    assert "onerror" not in html
    big = ok(files.get("files/preview", "one/big"))
    assert (big["truncated"], set(big["text"])) == (True, {"a", "é"})
    assert error(files.get("files/preview", "one/binary"), 409) == "type_conflict"


def test_the_task_list_takes_the_same_queries_at_any_size(files, owner):
    fill(files.one, {"a": ""})
    counts = []
    for _ in range(2):
        files.start("duplicate", paths=["one/a"])
        counts.append(count_queries(lambda: owner.get("/api/tasks")))
    assert counts[0] == counts[1]


def test_a_markdown_preview_finds_the_pictures_beside_it(files):
    fill(files.one, {"d/a.md": "![](../my%20map.png) [site](https://example.com/a)"})
    html = ok(files.get("files/preview", "one/d/a.md"))["html"]
    assert 'src="/api/files/download?path=one/my%20map.png"' in html
    assert 'href="https://example.com/a"' in html
