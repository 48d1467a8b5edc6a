from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from apps.documents.markdown.words import count_words
from apps.documents.services.removing import tidy
from tests.support.documents import PNG
from tests.support.people import declined, ok
from tests.support.zips import zipped


def history(person, url, query=""):
    rows = ok(person.get(f"{url}/revisions{query}"))["revisions"]
    return [ok(person.get(f"{url}/revisions/{row['id']}{query}"))["content"] for row in rows]


def test_content_is_kept_exactly(owner, project):
    text = "  # Stormhaven\r\n\r\n* A coastal city...  \n\t\n"
    made = project.document("Locations/Cities/Stormhaven", text)
    assert made.items() >= {"content": text, "word_count": 4, "format": "markdown", "metadata": {}}.items()
    changed = ok(owner.patch(f"/api/documents/{made['id']}", {"name": "n", "folder_id": "", "content": ""}))
    assert (changed["path"], changed["content"], changed["word_count"]) == ("n", "", 0)


def test_a_path_in_the_name_beats_folder_id_which_beats_folder_path(project):
    folder = project.folder("ById")["id"]
    assert project.document("a", folder_path="By/Path")["path"] == "By/Path/a"
    assert project.document("b", folder_id=folder, folder_path="By/Path")["path"] == "ById/b"
    assert project.document("/W/c", folder_id=folder, folder_path="By/Path")["path"] == "W/c"
    assert project.document("W/d", folder_path="By/Path")["path"] == "W/d"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# A **bold** _move_\n\n- one\n- two\n\n> three", 6),
        ("[the sea](https://example.com/a/b 'a title') ![alt text](x.png)", 2),
        ("[the sea][ref]\n\n[ref]: https://example.com 'a long title'", 2),
        ("---\ntitle: not counted\n---\nonly this", 2),
        ("before\n\n```python\nnot = counted\n```\n\n`inline code`", 3),
        ("深度学习 and ひらがな", 9),
        ("don't well-known 3.14 — a—b", 5),
        ("| a | b |\n|---|---|\n| c | d |", 4),
        ("- [x] done\n\n[[Some/Target|shown words]] <b>bold</b><!-- hidden -->", 4),
        ("1. first\n2. second\n\n***", 2),
    ],
)
def test_words_are_those_that_a_reader_sees(text, words):
    assert count_words(text) == words


@given(st.lists(st.sampled_from([*"[]()! *_.é", "a", "[b c](d.md)", "![e](f)", "](g)", "[]()"]), max_size=12))
def test_a_paragraph_counts_the_same_whether_or_not_it_needs_the_parser(pieces):
    text = "".join(pieces)
    assert count_words(f"x {text}") == count_words(f"`x` {text}")


def test_a_stale_write_is_412_and_an_unconditional_one_leaves_history(owner, project):
    url = f"/api/documents/{project.document('a', 'first')['id']}"
    tag = owner.get(url)["ETag"]
    newer = owner.key.patch(url, {"content": "second"}, if_match=tag)["ETag"]
    declined(owner.patch(url, {"content": "lost", "name": "lost"}, if_match=tag), 412)
    declined(owner.delete(url, if_match=tag), 412)
    assert (owner.get(url)["ETag"], project.texts()) == (newer, {"a": "second"})
    ok(owner.patch(url, {"content": "third", "autosave": True}))
    assert history(owner, url) == ["third", "second", "first"]


def test_autosaves_fold_together_but_never_hide_a_large_cut(owner, project):
    url = f"/api/documents/{project.document('a', 'start')['id']}"
    for text in ("x", "xy", "xy" * 400, "z"):
        ok(owner.patch(url, {"content": text, "autosave": True}))
    assert history(owner, url) == ["z", "xy" * 400, "start"]


def test_restoring_adds_to_the_history(owner, project):
    url = f"/api/documents/{project.document('a', 'first')['id']}"
    ok(owner.patch(url, {"content": "second"}))
    oldest = ok(owner.get(f"{url}/revisions"))["revisions"][-1]["id"]
    assert ok(owner.post(f"{url}/revisions/{oldest}/restore"))["content"] == "first"
    assert history(owner, url) == ["first", "second", "first"]
    declined(owner.get(f"/api/documents/{project.document('b')['id']}/revisions/{oldest}"), 404)


def test_each_version_has_the_history_of_its_own_line(owner, project):
    url = f"/api/documents/{project.document('a', 'start')['id']}"
    ok(owner.patch(url, {"content": "shared", "autosave": True}))
    project.branch()
    ok(owner.patch(f"{url}?version=1", {"content": "one", "autosave": True}))
    ok(owner.patch(url, {"content": "two", "autosave": True}))
    assert history(owner, url, "?version=1") == ["one", "shared", "start"]
    assert owner.key.delete(f"{project.versioned}/versions/1").status_code == 204
    assert history(owner, url) == ["two", "shared", "start"]


def test_old_history_is_thinned_but_current_texts_stay(owner, project):
    with time_machine.travel((timezone.now() - timedelta(days=20)).replace(hour=12)):
        url = f"/api/documents/{project.document('a', '0')['id']}"
        for text in "123":
            ok(owner.patch(url, {"content": text}))
    tidy()
    assert history(owner, url) == ["3", "2"]


def test_a_json_document_takes_only_json(owner, project):
    made = project.document("data", format="json")
    assert (made["content"], made["word_count"]) == ("{}", 0)
    assert "line 1 column 7" in declined(
        owner.patch(f"/api/documents/{made['id']}", {"content": '{"a": }'}), 400
    )


def test_the_preview_resolves_links_and_pictures(owner, project):
    text = "[[Aria#The End|her]] [up](../People/Aria.md) [[Nobody]] ![](img/a%20b.png) ![[a b.png|80]]"
    ok(project.upload(zipped({"Book/One.md": text, "People/Aria.md": "", "Book/img/a b.png": PNG})))
    ok(owner.patch(f"/api/folders/{project.paths()['Book/']}", {"name": "Tome"}))
    html = ok(owner.get(f"/api/documents/{project.paths()['Tome/One']}/preview"))["html"]
    aria = f"/project/{project.id}/document/{project.paths()['People/Aria']}?version=1"
    assert f'href="{aria}#text-the-end"' in html
    assert f'href="{aria}"' in html
    assert html.count("href=") == html.count('src="/api/attachments/') == 2
    assert owner.get(html.split('src="')[1].split('"')[0]).getvalue() == PNG


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "<a href=' javascript:alert(1)'>a</a>",
        "<a href='data:text/html,alert(1)'>a</a>",
        "<svg onload=alert(1)>",
        "<p data-action='alert(1)' hx-get='alert(1)' style='x:alert(1)'>a",
    ],
)
def test_markup_stays_inert(owner, viewer, project, text):
    document = project.document("<i>name", text)["id"]
    project.add(viewer, "viewer")
    for url in (f"/project/{project.id}/document/{document}", f"{project.url}/compile?format=html"):
        html = viewer.get(url).text
        assert "alert(1)" not in html
        assert "<i>name" not in html


def test_a_folder_compiles_in_natural_order(owner, project):
    for name, text in {
        "Book/Ch 10": "Ten",
        "Book/Ch 2": "# Its own\n\nTwo",
        "Book/Ch 3/*Scene": "Three",
        "Else": "No",
    }.items():
        project.document(name, text)
    url = f"{project.url}/compile?folder_id={project.paths()['Book/']}"
    assert (
        owner.get(url).text
        == "# Book\n\n# Its own\n\nTwo\n\n## Ch 3\n\n### \\*Scene\n\nThree\n\n## Ch 10\n\nTen\n"
    )
    assert owner.get(f"{url}&no_headings=true").text == "# Book\n\n# Its own\n\nTwo\n\nThree\n\nTen\n"
    assert "<h2>Ch 10</h2><p>Ten</p>" in owner.get(f"{url}&format=html").text
    declined(owner.get(f"{url}&format=pdf"), 400)
