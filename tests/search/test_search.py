import io
import re
from collections import Counter
from html import unescape
from urllib.parse import urlencode

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from apps.documents.markdown.skimming import skim
from apps.search import upkeep
from apps.search.highlights import Highlighter
from apps.search.models import Build, Entry
from apps.search.query import parse
from apps.search.words import words
from tests.support.documents import doc, node
from tests.support.lists import Table, column
from tests.support.people import SECRET, count_queries, ok, refused
from tests.support.searching import found, search, titles
from tests.support.zips import zipped


def heading(text):
    return {"type": "heading", "attrs": {"level": 2}, "content": [{"type": "text", "text": text}]}


def test_a_result_leads_to_the_words_as_the_text_has_them(owner, project):
    page = owner.page("Voyage", content=doc("Narwhals & <b>cafés</b>: a voyage with more narwhals."))
    owner.comment(page, "A walrus")
    project.document("Log", "The seals slept.")

    def added(query):
        [result] = ok(owner.get(f"/api/search?{urlencode({'q': query})}"))["results"]
        return result["match_url"].removeprefix(result["url"])

    assert added("cafe narwhal") == "?find=narwhals+caf%C3%A9s"
    assert added("seal") == "?find=seals"
    assert added("voyage") == added("walrus") == ""
    assert f'href="/page/{page}?find=narwhals"' in owner.get("/search?q=narwhal").content.decode()


def test_v1_answers_as_the_contract_shows_and_types_widens_it(owner, project):
    parent = owner.page("Guide")
    page = owner.page("Getting Started", parent, icon="📖", content=doc("You have started."))
    project.document("Started late")
    reply = ok(owner.key.get("/api/v1/search?q=started"))
    [result] = reply["results"]
    assert (reply["total"], type(reply["took_ms"])) == (1, int)
    assert 0 < result["score"] <= 1
    expected = {"type": "page", "id": page, "title": "Getting Started", "icon": "📖", "path": [parent]}
    expected |= {"workspace_id": owner.workspace.pk, "highlight": "Getting <mark>Started</mark>"}
    assert result.items() >= expected.items()
    assert ok(owner.key.get("/api/v1/search?q=started&types=page,document"))["total"] == 2
    refused(owner.get("/api/v1/search?q=started"), 401)
    for query in ("", "q=", "q=+", "q=a&limit=0", "q=a&limit=x", "q=a&types=x", f"q={'a' * 2000}"):
        refused(owner.key.get(f"/api/v1/search?{query}"), 400)


def test_the_best_kind_of_match_comes_first(owner):
    order = {
        "Harbour lights": doc(),
        "The harbour lights of home": doc(),
        "Section": doc("Intro", heading("Harbour lights")),
        "Longer section": doc("Intro", heading("Lights in the harbour")),
        "Phrase": doc("We saw harbour lights."),
        "Harbour": doc("No lights."),
        "Often": doc("lights, then a harbour; then " * 3),
        "Once": doc("The lights of a harbour."),
    }
    for title, content in order.items():
        owner.page(title, content=content)
    Table(owner, rows=[{"name": "harbour lights"}], title="Row")
    assert titles(owner, "harbour lights") == [*order, "Row"]
    scores = [each["score"] for each in found(owner, "harbour lights")]
    assert scores == sorted(scores, reverse=True)
    assert titles(owner, "harbour lights", limit=3, offset=2) == list(order)[2:5]


@pytest.mark.parametrize(
    ("text", "query", "marked"),
    [
        ("深度学习模型需要大量训练数据", "训练", "训练"),
        ("深度学习模型需要大量训练数据", "据", "据"),
        ("深度学习模型需要大量训练数据", '"学习模型"', "学习模型"),
        ("用Python写的データベース設計", "ﾃﾞｰﾀﾍﾞｰｽ", "データベース"),
        ("用Python写的", "python", "Python"),
        ("한국어를 배웁니다", "한국어", "한국어"),
        ("Un café noir", "cafe", "café"),
        ("Un cafe\u0301 noir", "CAFÉ", "cafe\u0301"),
        ("Die Straße", "strasse", "Straße"),
        ("Łódź", "lodz", "Łódź"),
        ("Большая Ёлка", "елка", "Ёлка"),
        ("हिन्दी भाषा", "भाषा", "भाषा"),
        ("She was running late", "runs", "running"),
        ("Many happy returns", "happiness", "happy"),
        ("An extraordinary day", "extraord", "extraordinary"),
        ("I write C++ daily", "c++", "C++"),
        ("snake_case_name", "case", "case"),
        ("A lighthouse keeper", "lihgthouse", "lighthouse"),
        ("A lighthouse keeper", "lighthose", "lighthouse"),
        ("Большая библиотека", "библеотека", "библиотека"),
    ],
)
def test_words_are_found_in_other_forms_and_marked_as_written(owner, text, query, marked):
    owner.page("Page", content=doc("Filler é. " * 300, text))
    owner.page("Other", content=doc("C and nothing else"))
    [result] = found(owner, query)
    assert re.findall("<mark>(.*?)</mark>", result["highlight"]) == [marked]


def test_phrases_and_addresses_keep_their_order(owner):
    owner.page("A", content=doc("the quick brown fox at 192.168.1.10"))
    owner.page("B", content=doc("brown and quick foxes at 10.1.168.192 and 192.168.1.2"))
    assert (
        titles(owner, '"quick brown"')
        == titles(owner, "“brown fox” the")
        == titles(owner, "192.168.1.10")
        == ["A"]
    )
    assert titles(owner, '"brown quick"') == titles(owner, '"quic"') == []
    assert sorted(titles(owner, 'quick "brown')) == ["A", "B"]


def test_a_typo_is_forgiven_only_once_and_only_when_nothing_matches(owner):
    owner.page("Form", content=doc("paper"))
    owner.page("Farm", content=doc("tractor"))
    assert titles(owner, "form") == ["Form"]
    assert (titles(owner, "form tractor"), search(owner, "form tractor")["approximate"]) == (["Farm"], True)
    assert titles(owner, "fxrm traktor") == titles(owner, "trxktor") == []


def test_odd_queries_never_fail(owner):
    owner.page("a:b <b>", content=doc("<script>x</script> & more"))
    for query in (
        '"',
        "\\",
        "\0",
        "a\0b",
        "a:b",
        "' OR 1=1",
        "*",
        "^a",
        "a AND",
        "NEAR(a b)",
        "@w",
        "(",
        "x " * 499,
    ):
        assert search(owner, query)["total"] <= 1
        assert owner.get(f"/search?{urlencode({'q': query})}").status_code == 200
    assert found(owner, "script")[0]["highlight"].startswith("&lt;<mark>script</mark>&gt;x")
    assert "<script>x" not in owner.get("/search?q=more").text


@given(st.text(max_size=300), st.data())
def test_any_word_of_a_text_is_marked_and_marking_changes_no_text(text, data):
    query = parse(data.draw(st.sampled_from(words(text) or ["none"])))
    if query.words:
        marked, _ = Highlighter(query).title(text)
        assert unescape(re.sub("</?mark>", "", marked)) == text


def test_the_end_of_a_very_long_page_and_of_a_phrase_in_it_are_found(owner):
    owner.page("Long", content=doc(" ".join(f"w{n % 5000}" for n in range(60_000)), "final curtain"))
    owner.page("Dictionary", content=doc(" ".join(f"entry{n}x" for n in range(150_000))))
    assert (titles(owner, '"final curtain"'), titles(owner, "entry7x")) == (["Long"], ["Dictionary"])


def test_the_total_is_exact_up_to_1000_and_queries_do_not_grow(owner):
    table = Table(owner, rows=[{"name": "common"}] * 30)
    few = count_queries(lambda: owner.get("/api/search?q=common"))
    assert search(owner, "common")["total"] == 30
    ok(table.add([{"name": "common"}] * 1100, bulk=True), 201)
    assert (search(owner, "common")["total"], len(found(owner, "common", limit=500))) == (1000, 100)
    assert count_queries(lambda: owner.get("/api/search?q=common")) <= few


def test_nobody_finds_counts_or_is_offered_what_they_cannot_open(
    owner, viewer, outsider, anonymous, things, files
):
    ok(files.upload("home", f"{SECRET}.txt"), 201)
    assert {each["type"] for each in found(owner, SECRET)} == {"page", "document", "list", "file"}
    assert {each["type"] for each in found(viewer, SECRET)} == {"page", "document"}
    for query in (SECRET, SECRET[:5], f"{SECRET}x"):
        assert (search(outsider, query)["total"], search(outsider, query)["approximate"]) == (0, False)
        assert "<mark>" not in outsider.get(f"/search?q={query}").text
    for narrowing in (f"workspace_id={things['workspace']}", f"tag_id={things['tag']}"):
        refused(outsider.key.get(f"/api/v1/search?q=a&{narrowing}"), 404)
    refused(anonymous.get("/api/search?q=a"), 401)
    viewer.user.memberships.all().delete()
    assert {each["type"] for each in found(viewer, SECRET)} == {"document"}


def test_a_page_is_found_as_it_is_after_each_write(owner):
    page = owner.page("Alpha", properties={"owner": "Zelda"})
    child = owner.page("Child", page, content=doc("nested"))
    owner.tag("Tag", child)
    ok(owner.patch(f"/api/pages/{page}", {"title": "Omega", "content": doc("nested too")}))
    assert (titles(owner, "alpha"), titles(owner, "omega zelda")) == ([], ["Omega"])
    tag = ok(owner.get("/api/tags"))["tags"][0]["id"]
    assert titles(owner, "nested", tag_id=tag) == ["Child"]
    ok(owner.delete(f"/api/pages/{page}"))
    assert search(owner, "nested")["total"] == 0
    ok(owner.post(f"/api/pages/{page}/restore"))
    ok(owner.post(f"/api/pages/{page}/duplicate", {"includeSubpages": True}))
    assert search(owner, "nested")["total"] == 4
    ok(owner.delete(f"/api/pages/{page}?permanent=true"))
    assert search(owner, "nested")["total"] == 2
    assert not list(upkeep.problems())


def test_documents_are_found_in_the_highest_version_only(owner, project):
    def has(*expected):
        assert sorted(titles(owner, "whale")) == list(expected)
        assert not list(upkeep.problems())

    first = project.document("Sea/One", "A [whale](https://example.com/squid) swims")["id"]
    assert titles(owner, "squid") == []
    project.branch()
    ok(owner.patch(f"/api/documents/{first}", {"name": "Renamed"}))
    project.document("Old only", "whale", query="?version=1")
    has("Renamed")
    project.branch(1)
    has("Old only", "One")
    assert owner.delete(f"{project.url}/versions/3").status_code == 204
    has("Renamed")
    ok(project.upload(zipped({"Deep/New.md": "whale"})))
    has("New", "Renamed")
    ok(project.upload(zipped({"a.md": b"\0whale"}), route="import/replace"), 400)
    ok(project.upload(zipped({"Deep/Only.md": "whale", "Top.md": "whale"}), route="import/replace"))
    has("Only", "Top")
    assert owner.delete(f"/api/documents/{project.paths()['Top']}").status_code == 204
    assert owner.delete(f"{project.url}/versions/2/folders/{project.paths()['Deep/']}").status_code == 204
    has()
    assert not Entry.objects.filter(scope__startswith="p").exists()


def test_a_new_highest_version_brings_its_own_text_and_rereads_no_other(owner, project, monkeypatch):
    project.document("Same", "anchor")
    changed = project.document("Changed", "whale")["id"]
    project.branch()
    ok(owner.patch(f"/api/documents/{changed}", {"content": "squid"}))
    read = []
    monkeypatch.setattr("apps.documents.searching.skim", lambda text: read.append(text) or skim(text))
    project.branch(1)
    assert read == ["whale"]
    assert [titles(owner, word) for word in ("anchor", "whale", "squid")] == [["Same"], ["Changed"], []]


def test_lists_and_rows_follow_their_writes(owner):
    table = Table.imported(owner, "a,b\nanvil,bolt\ncrate,drill\n", "Stock.csv")
    first, second = table.rows()
    assert (
        found(owner, "anvil")[0].items() >= {"id": table.id, "row_id": first["id"], "title": "Stock"}.items()
    )
    ok(
        owner.patch(
            f"{table.url}/data",
            {"rows": [{"id": first["id"], "data": {"a": "easel"}}], "delete": [second["id"]]},
        )
    )
    ok(table.reshape(column("a"), allowLoss=True))
    assert [search(owner, word)["total"] for word in ("anvil", "easel", "crate", "bolt", "stock")] == [
        0,
        1,
        0,
        0,
        1,
    ]
    ok(owner.delete(table.url))
    assert search(owner, "easel")["total"] == search(owner, "stock")["total"] == 0
    assert not list(upkeep.problems())
    ok(owner.delete(f"{table.url}?permanent=true"))
    assert not Entry.objects.exists()


def test_verify_finds_and_mends_a_wrong_index_and_an_upgrade_builds_one(owner, things):
    before = Counter(titles(owner, SECRET))
    Entry.objects.filter(scope__startswith="w").delete()
    Entry.objects.create(scope="wGONE", key="x", terms="@wgone")
    with pytest.raises(CommandError, match="Search index"):
        call_command("verify", stdout=io.StringIO())
    call_command("verify", repair=True, stdout=io.StringIO())
    assert Counter(titles(owner, SECRET)) == before
    assert not Entry.objects.filter(scope="wGONE").exists()
    Entry.objects.all().delete()
    Build.objects.all().delete()
    upkeep.rebuild_if_outdated()
    assert Counter(titles(owner, SECRET)) == before


def test_an_unknown_node_keeps_its_text_searchable(owner):
    owner.page("Odd", content=doc({**node("future"), "content": [{"type": "text", "text": "zeppelin"}]}))
    assert titles(owner, "zeppelin") == ["Odd"]


def test_a_documents_own_title_beats_a_file_name_with_the_same_words(owner, project):
    project.document("a", "Code of Conduct\n===\nText")
    project.document("code-of-conduct", "# Verhaltenskodex")
    assert titles(owner, "Code of Conduct") == ["a", "code-of-conduct"]
    assert titles(owner, "code-of-conduct") == ["code-of-conduct", "a"]
