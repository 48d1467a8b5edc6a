"""A script that reads a page as Markdown, changes that, and writes it back."""

import io
import zipfile

import pytest

from apps.search import terms, upkeep
from apps.search.models import Build
from tests.support.documents import doc, lines, node, p
from tests.support.people import ok, refused
from tests.support.searching import titles

CODE = node("pythonBlock", code="print(1)")
FIRST = {**p("Before ", node("person", label="Ann", userId="u1")), "attrs": {"id": "b1"}}


@pytest.fixture
def page(owner):
    return owner.page("Script", content=doc(FIRST, CODE, "After"))


def read(owner, page, more=""):
    return ok(owner.key.get(f"/api/v1/pages/{page}?include_markdown=true{more}"))["page"]


@pytest.mark.parametrize("prefix", ["/api/v1", "/api"])
def test_adding_a_line_leaves_what_markdown_cannot_say(owner, page, prefix):
    ok(owner.key.patch(f"{prefix}/pages/{page}", {"markdown": read(owner, page)["markdown"] + "\nA line\n"}))

    assert owner.read(page)["content"] == doc(FIRST, CODE, "After", "A line")


def test_deleting_a_blocks_markdown_deletes_it_and_no_change_is_no_revision(owner, page):
    before = read(owner, page)
    ok(owner.key.patch(f"/api/v1/pages/{page}", {"markdown": before["markdown"]}))
    assert read(owner, page) == before

    without = before["markdown"].replace("```pythonBlock\nprint(1)\n```", "")
    ok(owner.key.patch(f"/api/v1/pages/{page}", {"markdown": without}))
    assert owner.read(page)["content"] == doc(FIRST, "After")


def test_markdown_with_a_base_revision_is_compared_with_that_revision(owner, page):
    before, newer = read(owner, page), node("pythonBlock", code="print(2)")
    ok(owner.patch(f"/api/pages/{page}", {"content": doc(FIRST, newer, "After")}))

    edit = {"markdown": before["markdown"] + "\nA line\n", "base_revision": before["revision"]}
    ok(owner.key.patch(f"/api/v1/pages/{page}", edit))

    assert owner.read(page)["content"] == doc(FIRST, newer, "After", "A line")


def test_of_content_and_markdown_sent_back_together_the_changed_one_counts(owner, page):
    def send(**changes):
        return owner.key.patch(f"/api/v1/pages/{page}", read(owner, page, "&include_blocks=true") | changes)

    ok(send(title="Renamed"))
    assert owner.read(page)["content"] == doc(FIRST, CODE, "After")
    ok(send(markdown="One"))
    assert lines(owner.read(page)["content"]) == ["One"]
    ok(send(content=doc("Two")))
    assert "markdown" in refused(send(content=doc("Three"), markdown="Four"), 400)
    assert lines(owner.read(page)["content"]) == ["Two"]


def test_text_in_attributes_is_in_every_export_and_is_found(owner, page):
    exports = [
        owner.get(f"/api/pages/{page}/export?format={name}").text for name in ("markdown", "html", "text")
    ]
    archive = zipfile.ZipFile(io.BytesIO(owner.get(f"/api/pages/{page}/export/zip").getvalue()))

    for export in (*exports, archive.read("Script.md").decode()):
        assert "print(1)" in export
        assert "Ann" in export
    assert titles(owner, "print") == titles(owner, "ann") == ["Script"]


def test_an_upgrade_indexes_the_text_that_format_1_left_out(owner, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(terms, "FORMAT", 1)
        earlier.setattr("apps.pages.searching.to_text", lambda content: "")
        owner.page("Script", content=doc(CODE))
    Build.objects.update(format=1)
    assert titles(owner, "print") == []

    upkeep.rebuild_if_outdated()

    assert titles(owner, "print") == ["Script"]
