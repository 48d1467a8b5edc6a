import errno
from datetime import timedelta
from io import StringIO

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.attachments.tasks import sweep_attachments
from tests.support.documents import PNG, doc, node
from tests.support.people import ok, refused


@pytest.fixture(autouse=True)
def stored(settings, tmp_path):
    """Lists the files in storage."""
    settings.STORAGES = {
        **settings.STORAGES,
        "default": {**settings.STORAGES["default"], "OPTIONS": {"location": tmp_path}},
    }
    return lambda: [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_file_comes_back_whole_and_equal_files_are_stored_once(owner, stored):
    page = owner.page()
    first, second = (
        ok(owner.upload(page, PNG, name))["attachment"] for name in ("été 日本.PNG", "misnamed.txt")
    )
    assert (
        first.items() >= {"filename": "été 日本.PNG", "filesize": len(PNG), "filetype": "image/png"}.items()
    )
    assert ok(owner.get(f"/api/pages/{page}/attachments")) == {"attachments": [first, second]}
    response = owner.key.get(second["url"])
    assert (response.getvalue(), response["Content-Type"]) == (PNG, "image/png")
    assert response["Content-Disposition"].startswith("inline")
    assert owner.get(first["url"], if_none_match=response["ETag"]).status_code == 304
    assert len(stored()) == 1


@pytest.mark.parametrize(
    ("header", "status", "body"),
    [
        ("2-4", 206, b"234"),
        ("8-", 206, b"89"),
        ("-3", 206, b"789"),
        ("5-99", 206, b"56789"),
        ("10-", 416, b""),
        ("x", 200, b"0123456789"),
    ],
)
def test_ranges(owner, header, status, body):
    response = owner.get(owner.attach(owner.page(), b"0123456789", "a.mp3"), range=f"bytes={header}")
    assert (response.status_code, response.getvalue()) == (status, body)


@pytest.mark.parametrize("name", ["page.html", "drawing.svg", "code.js", "fake.png", "a.xml", "empty"])
def test_uploaded_markup_never_runs_on_our_origin(owner, name):
    response = owner.get(
        owner.attach(owner.page(), b"" if name == "empty" else b"<script>alert(1)</script>", name)
    )
    assert response["Content-Type"] == (
        "image/svg+xml" if name.endswith("svg") else "application/octet-stream"
    )
    assert response["Content-Disposition"].startswith("attachment")
    assert response["Content-Security-Policy"].startswith("sandbox;")
    assert response["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize("size", [1001, 100_000])
def test_a_file_past_the_limit_is_413(owner, settings, stored, size):
    settings.MAX_ATTACHMENT_BYTES = 1000
    refused(owner.upload(owner.page(), b"x" * size), 413)
    assert not stored()
    ok(owner.upload(owner.page(), b"x" * 1000))


def test_a_request_without_a_file_says_so(owner):
    url = f"/api/pages/{owner.page()}/attachments"
    assert "file" in refused(owner.client.post(url, {"other": "x"}), 400)
    assert "multipart/form-data" in refused(owner.post(url, {"file": "x"}), 415)
    refused(owner.post(url, b"garbage", content_type="multipart/form-data"), 400)


def test_a_full_disk_leaves_nothing_behind(owner, monkeypatch, stored):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("apps.attachments.storage.os.fsync", full)
    assert "No space left" in refused(owner.upload(owner.page()), 507)
    assert (stored(), Attachment.objects.count()) == ([], 0)


def test_a_picture_pasted_into_another_page_outlives_the_first(owner, outsider):
    first, second = owner.page(), owner.page()
    url = owner.attach(first)
    pasted = doc(node("imageBlock", src=url))
    outsider.page(content=pasted)
    refused(outsider.get(url), 404)
    ok(owner.patch(f"/api/pages/{second}", {"content": pasted}))
    ok(owner.delete(f"/api/pages/{first}?permanent=true"))
    assert owner.get(url).getvalue() == PNG
    ok(owner.delete(f"/api/pages/{second}?permanent=true"))
    refused(owner.get(url), 404)


def test_the_sweep_deletes_only_files_that_nothing_holds(owner, stored):
    deleted, trashed = owner.page(), owner.page()
    owner.attach(deleted, b"only here", "a"), owner.attach(deleted)
    kept = owner.attach(trashed)
    ok(owner.patch(f"/api/pages/{trashed}", {"content": doc("Only its history shows it")}))
    ok(owner.delete(f"/api/pages/{deleted}?permanent=true")), ok(owner.delete(f"/api/pages/{trashed}"))
    sweep_attachments.delay()
    assert len(stored()) == 2
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        sweep_attachments.delay()
    assert [path.read_bytes() for path in stored()] == [owner.get(kept).getvalue()] == [PNG]


def test_verify_reports_damaged_and_missing_files(owner, stored):
    url = owner.attach(owner.page())
    call_command("verify", stdout=StringIO())
    (path,) = stored()
    for harm, word in ((lambda: path.write_bytes(b"rot"), "damaged"), (path.unlink, "missing")):
        harm()
        with pytest.raises(CommandError, match="Attachments"):
            call_command("verify", stdout=(printed := StringIO()))
        assert word in printed.getvalue()
    assert "missing" in refused(owner.get(url), 404)
