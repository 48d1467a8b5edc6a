import codecs
import stat
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.documents.models import Document, Revision
from apps.projects.models import Tree
from tests.support.documents import PNG
from tests.support.people import count_queries, declined, ok
from tests.support.trash import empty_trash
from tests.support.zips import zipped

ARIA = "---\nname: Aria\nfolder: Characters/Heroes\n---\n\nCafé “crème”, déjà vu.\n"
BOMB = (
    "---\na: &a [x, x, x, x, x, x, x, x, x]\n"
    + "".join(
        f"{b}: &{b} [{', '.join([f'*{a}'] * 9)}]\n" for a, b in zip("abcdefgh", "bcdefghi", strict=True)
    )
    + "---\ntext"
)


def imported(project, files):
    return ok(project.upload(zipped(files)))


def with_password():
    raw = bytearray(zipped({"a.md": "text"}))
    raw[6] |= 1
    raw[raw.index(b"PK\x01\x02") + 8] |= 1
    return bytes(raw)


def link():
    info = zipfile.ZipInfo("link.md")
    info.external_attr = (stat.S_IFLNK | 0o777) << 16
    return info


def test_a_merge_reports_as_the_contract_shows(owner, project):
    old = project.document("Characters/Heroes/Aria", "old")["id"]
    project.document("Untouched", "stays")
    uploads = {
        "a.zip": zipped({"x.md": ARIA, "notes.txt": "a"}),
        "b.zip": zipped({"Places/Port.md": "Salt"}),
        "invalid.txt": b"text",
    }
    files = [SimpleUploadedFile(*pair) for pair in uploads.items()]
    report = ok(owner.client.post("/api/import", {"files": files, "project_id": project.id}))
    assert report == {
        "success": True,
        "summary": {"created": 1, "updated": 1, "skipped": 1, "failed": 1, "total_files": 4},
        "errors": [{"file": "invalid.txt", "error": "file is not a zip file"}],
        "documents": [
            {"id": old, "path": "Characters/Heroes/Aria", "name": "Aria", "action": "updated"},
            {
                "id": project.paths()["Places/Port"],
                "path": "Places/Port",
                "name": "Port",
                "action": "created",
            },
        ],
        "skipped_files": [{"file": "notes.txt", "reason": "it is not a Markdown file"}],
        "warnings": [],
    }
    assert project.texts() == {
        "Untouched": "stays",
        "Places/Port": "Salt",
        "Characters/Heroes/Aria": "Café “crème”, déjà vu.\n",
    }
    assert project.read("Characters/Heroes/Aria")["metadata"] == {
        "name": "Aria",
        "folder": "Characters/Heroes",
    }
    assert len(ok(owner.get(f"/api/documents/{old}/revisions"))["revisions"]) == 2


def test_no_files_is_400_and_no_zip_is_no_success(owner, project):
    assert "files" in declined(project.upload(), 400)
    assert "files" in declined(owner.post("/api/import", {}), 400)
    assert ok(project.upload(b"text"))["success"] is False


def test_replace_deletes_all_of_one_version_only(project):
    project.document("Old/Gone", "old")
    project.folder("Empty")
    project.branch()
    assert ok(project.upload(zipped({"New/a.md": "new"}), route="import/replace"))["summary"]["created"] == 1
    assert list(project.paths()) == ["New/", "New/a"]
    assert project.texts("?version=1") == {"Old/Gone": "old"}
    assert empty_trash(project.person) == 1
    assert Tree.objects.count() == Document.objects.count() == 2


@pytest.mark.parametrize(
    "bad",
    [
        [b"text"],
        [zipped({"a.md": "a"}), b"text"],
        [zipped({"a.md": "a", "b.md": b"\0\1\2\0\0x"})],
        [zipped({"a.txt": "a"})],
        [zipped({})],
    ],
    ids=range(5),
)
def test_a_replace_that_would_lose_text_changes_nothing(project, bad):
    project.document("Old/Kept", "old")
    assert "nothing was replaced" in declined(project.upload(*bad, route="import/replace"), 400)
    assert project.texts() == {"Old/Kept": "old"}
    assert Tree.objects.count() == Document.objects.count() == Revision.objects.count() == 1


@pytest.mark.parametrize(
    ("name", "path", "guessed"),
    [
        (b"Part\\One\\a.md", "Part/One/a", False),
        ("./Part//a.md", "Part/a", False),
        ("Résumé/日本語.md".encode(), "Résumé/日本語", False),
        ("Cafe\u0301/e\u0301.md", "Café/é", False),
        ("第一章/人物介绍.md".encode("gbk"), "第一章/人物介绍", True),
        ("物語/はじめに表.md".encode("shift_jis"), "物語/はじめに表", True),
        ("Bücher/Résumé.md".encode("cp437"), "Bücher/Résumé", True),
        ("01. Introduction/v1.2 notes (final)...md", "01. Introduction/v1.2 notes (final)..", False),
        ("README.MD", "README", False),
        ("a.Markdown", "a", False),
    ],
    ids=range(10),
)
def test_entry_names_are_read_as_they_were_meant(project, name, path, guessed):
    report = imported(project, {name: "text"})
    assert (project.texts(), bool(report["warnings"])) == ({path: "text"}, guessed)


def test_clutter_is_not_counted(project):
    clutter = ["__MACOSX/._a.md", ".DS_Store", "v/.git/HEAD.md", "v/.obsidian/app.json", "v/"]
    assert imported(project, dict.fromkeys([*clutter, "a.md"], ""))["summary"]["total_files"] == 1
    assert list(project.paths()) == ["a"]


@pytest.mark.parametrize(
    "raw",
    [
        codecs.BOM_UTF8 + ARIA.replace("\n", "\r\n").encode(),
        ARIA.replace("\n", "\r").encode(),
        *(ARIA.encode(name) for name in ("utf-16", "utf-16-be", "utf-32", "cp1252")),
    ],
    ids=range(6),
)
def test_any_encoding_gives_the_same_document(project, raw):
    imported(project, {"x.md": raw})
    assert project.texts() == {"Characters/Heroes/Aria": "Café “crème”, déjà vu.\n"}


@pytest.mark.parametrize(
    "text",
    [
        "---\nThe rain stopped.\n---\nMorning.",
        "---\n\nShe ran.\n\n---\n\nHe hid.",
        "---\nShe said: go home.\n---\nNo.",
        "---\na: [1\n---\nText",
        "---\ncreated: {{date}}\n---\nText",
        "---\ntitle: never closed\nText",
    ],
)
def test_what_is_not_surely_frontmatter_stays_in_the_text(project, text):
    imported(project, {"a.md": text})
    assert project.texts() == {"a": text}


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *((each, each) for each in ("1984", "2024-01-05", "no", "1.10", "null")),
        ('"Hero/Villain"', "Hero-Villain"),
        ("", "a"),
    ],
)
def test_a_name_in_frontmatter_is_as_typed(project, typed, name):
    imported(project, {"a.md": f"---\nname: {typed}\n---\ntext"})
    assert project.texts() == {name: "text"}


def test_two_entries_with_one_name_are_both_kept_and_import_again_unchanged(project):
    files = [("a.md", "first"), ("a.markdown", "second"), ("b.md", "---\nname: a\n---\nthird")]
    assert len(imported(project, files)["warnings"]) == 2
    before = project.paths(), Revision.objects.count()
    assert imported(project, files)["summary"]["created"] == 0
    assert (project.paths(), Revision.objects.count()) == before
    assert project.texts() == {"a": "first", "a (2)": "second", "a (3)": "third"}


@pytest.mark.parametrize(
    ("upload", "cause"),
    [
        (zipped({"../a.md": "x"}), "'..'"),
        (zipped({"/etc/a.md": "x"}), "absolute"),
        (zipped({b"C:\\a.md": "x"}), "absolute"),
        (zipped({"a.md": "---\nfolder: ../up\n---\nx"}), "'..'"),
        (zipped({link(): "target"}), "link"),
        (with_password(), "password"),
        (zipped({"a.md": "x" * 500})[:-30], "truncated"),
        (zipped({"a.md": BOMB}), "multiply"),
        (zipped({"a.md": "x" * (10 * 2**20 + 1)}), "10 MB"),
        (zipped({"a/" * 101 + "a.md": "x"}), "100 levels"),
        (zipped({".scrivenry.json": "[]", "a.md": "x"}), "manifest"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_fails_with_its_cause(project, upload, cause):
    [failure] = ok(project.upload(upload))["errors"]
    assert cause in failure["error"]
    assert project.paths() == {}


@pytest.mark.parametrize("limit", ["MAX_ZIP_BYTES", "MAX_UNPACKED_BYTES", "MAX_ZIP_ENTRIES"])
def test_a_zip_past_a_limit_is_413(project, settings, limit):
    setattr(settings, limit, 50)
    assert "limit" in declined(project.upload(zipped({f"{n}.md": "text" for n in range(100)})), 413)
    assert project.paths() == {}


def test_pictures_are_kept_and_count_as_skipped(project):
    report = imported(project, {"img/a.png": PNG})
    assert report["summary"]["skipped"] == 1
    assert "attachment" in report["skipped_files"][0]["reason"]


def test_writes_are_batched(owner):
    def queries(count):
        project = owner.project(str(count))
        return count_queries(lambda: project.upload(zipped({f"f{n}/{n}.md": "a" for n in range(count)})))

    assert queries(40) == queries(2)
