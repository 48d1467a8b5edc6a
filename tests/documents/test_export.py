import hashlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.corpora import corpus
from tests.support.documents import PNG
from tests.support.people import ok
from tests.support.zips import unzipped, zipped

VAULTS = {
    "foam-vault": 86,
    "obsidian-vault": 103,
    "rust-book": 112,
    "guides-multilingual": 109,
    "jekyll-fixtures": None,
}


def is_utf8(raw):
    return raw.decode(errors="ignore").encode() == raw


def copy_of(project):
    copy = project.person.project(f"Copy of {project.id}")
    assert ok(copy.upload(project.export()))["errors"] == []
    return copy


@pytest.mark.parametrize("vault", VAULTS)
def test_a_real_vault_imports_exports_to_the_same_bytes_and_imports_again(project, vault):
    upload = corpus(f"{vault}.zip").read_bytes()
    sources = [raw for name, raw in unzipped(upload).items() if name.lower().endswith((".md", ".markdown"))]
    report = ok(project.upload(upload))
    assert report["errors"] == []
    assert report["summary"]["created"] == len(sources) == (VAULTS[vault] or len(sources))
    exported = project.export()
    digests = {hashlib.sha256(raw).digest() for raw in unzipped(exported).values()}
    assert [raw[:80] for raw in sources if is_utf8(raw) and hashlib.sha256(raw).digest() not in digests] == []
    for again in (exported, upload):
        summary = ok(project.upload(again))["summary"]
        assert (summary["created"], summary["failed"], summary["updated"]) == (0, 0, len(sources))
    assert copy_of(project).texts() == project.texts()


def test_a_zip_in_a_zip_is_skipped_with_advice_that_works(project):
    upload = corpus("notion-export.zip").read_bytes()
    assert "import it by itself" in ok(project.upload(upload))["skipped_files"][0]["reason"]
    report = ok(project.upload(*(raw for name, raw in unzipped(upload).items() if name.endswith(".zip"))))
    assert (report["errors"], report["summary"]["created"]) == ([], 278)


def test_an_untouched_file_has_its_bytes_and_an_edited_one_its_frontmatter(owner, project):
    files = {
        "a.md": b"\xef\xbb\xbf---\r\nk:   v # c\r\n---\r\nText\r\n",
        "b.MARKDOWN": b"---\nk:   v\n---\n\nOld",
        "i/p.png": PNG,
    }
    ok(project.upload(zipped(files)))
    ok(owner.patch(f"/api/documents/{project.paths()['b']}", {"content": "New"}))
    assert unzipped(project.export()).items() >= (files | {"b.MARKDOWN": b"---\nk:   v\n---\n\nNew"}).items()


def test_the_manifest_carries_what_files_cannot(owner, project):
    ok(project.upload(zipped({"x.md": "---\nname: Stale\nfolder: Old\n---\nText"})))
    ok(
        owner.patch(
            f"/api/documents/{project.paths()['Old/Stale']}", {"name": 'What? "No": <yes>', "folder_id": ""}
        )
    )
    project.document("data", '{"z": 1,  "a": 100000000000000000000}', format="json")
    for name in ("case", "CASE", "con", ".git", "._x", "a\\b", "dot."):
        project.document(name, f"---\nname: not frontmatter\n---\n{name}\r\n")
    project.document("inside", folder_id=project.folder("__MACOSX")["id"])
    copy = copy_of(project)
    assert (copy.paths().keys(), copy.texts()) == (project.paths().keys(), project.texts())
    assert copy.read("data")["format"] == "json"
    assert not [name for name in unzipped(project.export()) if set(name) & set('?":<>\\')]


NAMES = st.text(
    st.characters(exclude_categories=["Cc", "Cs"], exclude_characters="/"), min_size=1, max_size=6
) | st.text(". _a", max_size=4)
TEXTS = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=20) | st.text(
    "-\n\r:a \ufeff", max_size=20
)


@settings(max_examples=25)
@given(st.lists(st.tuples(NAMES, NAMES, TEXTS), max_size=5))
def test_any_tree_survives_export_and_import(owner, rows):
    project = owner.project(str(len(ok(owner.get("/api/projects")))))
    for folder, name, text in rows:
        project.create(
            "document", name, content=text, folder_id=project.create("folder", folder).json().get("id")
        )
    copy = copy_of(project)
    assert (copy.paths().keys(), copy.texts()) == (project.paths().keys(), project.texts())
