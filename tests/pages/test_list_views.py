"""A list's view in a page: in exports, in Markdown, behind a public link, and through a restore."""

import io
import zipfile
from datetime import timedelta

import pytest
from django.utils import timezone
from markdown_it import MarkdownIt

from apps.links.models import Link
from apps.pages import list_views
from tests.support.access import grant
from tests.support.backups import backup, restore
from tests.support.documents import doc, node
from tests.support.lists import Table, column
from tests.support.people import count_queries, ok
from tests.support.shared_views import offer

ODD = "a | b <script>\n*c*"


class Host:
    """A page that shows the open tasks, without their pay."""

    def __init__(self, person):
        rows = [
            {"name": "Caulk", "note": ODD, "pay": 7001, "done": False},
            {"name": "Bilge", "pay": 7002, "done": True},
            {"name": "Anchor", "pay": 7003},
        ]
        columns = (
            column("name"),
            column("note", "textarea"),
            column("pay", "number"),
            column("done", "boolean"),
        )
        self.table = Table(person, *columns, rows=rows, title="Chores")
        self.view = self.table.add_view(
            name="Open",
            filters=[{"key": "done", "operator": "eq", "value": "false"}],
            sorts=[{"key": "name", "order": "asc"}],
            hidden=["pay"],
        )["id"]
        self.node = node("listView", listId=self.table.id, viewId=self.view)
        self.id = person.page("Week", content=doc("Before", self.node, "After"))
        self.url = f"/api/pages/{self.id}"

    def publish_view(self, **options):
        return ok(self.table.person.post("/api/shares", {"thing": f"/view/{self.view}", **options}))["share"]


@pytest.fixture
def host(owner):
    return Host(owner)


def exports(person, host):
    for form in ("markdown", "html", "text"):
        yield person.get(f"{host.url}/export?format={form}").text
    archive = zipfile.ZipFile(io.BytesIO(person.get(f"{host.url}/export/zip").getvalue()))
    yield archive.read("Week.md").decode()
    yield person.get(f"/parts/page-embed?page={host.id}").text
    yield person.get(f"/parts/list-view?list={host.table.id}&view={host.view}").text


def test_exports_have_the_views_rows_in_order_and_only_its_columns(owner, host):
    for text in exports(owner, host):
        assert 0 <= text.index("Chores: Open") < text.index("Anchor") < text.index("Caulk")
        assert [word for word in ("Bilge", "Pay", "7001", "7,001") if word in text] == []


def test_another_reader_of_markdown_finds_a_table_whose_text_stays_text(owner, host):
    html = MarkdownIt("commonmark").enable("table").render(next(exports(owner, host)))
    assert (html.count("<th>"), html.count("<td>")) == (3, 6)
    assert "<td>a | b &lt;script&gt;<br>*c*</td>" in html


def test_a_reader_who_cannot_open_the_list_gets_no_title_or_cell(owner, teammate, host):
    ok(owner.post(f"{host.url}/versions"))
    screens = [teammate.get(f"/page/{host.id}{part}").text for part in ("", "/history?view=text")]
    for text in (*exports(teammate, host), *screens):
        assert [word for word in ("Chores", "Caulk", "Anchor") if word in text] == []
    grant(f"/list/{host.table.id}", "viewer", teammate)
    assert all("Caulk" in text for text in exports(teammate, host))


def test_a_long_view_is_cut_and_says_so(owner, host, monkeypatch):
    monkeypatch.setattr(list_views, "MOST_ROWS", 1)
    for text in exports(owner, host):
        assert ("Anchor" in text, "Caulk" in text, "The first 1 of 2 rows." in text) == (True, False, True)


def test_a_view_that_is_shown_many_times_is_read_once_and_bounded(owner, host):
    def export():
        return owner.get(f"{host.url}/export")

    once = count_queries(export)
    ok(owner.patch(host.url, {"content": doc(*[host.node] * 30)}))
    assert (count_queries(export), export().text.count("Caulk")) == (once, 20)


@pytest.mark.parametrize(
    "attributes", [{}, {"listId": 5}, {"listId": "x\ny", "viewId": ["z"]}, {"viewId": "x"}]
)
def test_a_node_that_names_no_view_breaks_nothing(owner, anonymous, attributes):
    page = owner.page(content=doc(node("listView", **attributes), "After"))
    assert "After" in owner.get(f"/page/{page}").text
    assert "cannot open it" in owner.get(f"/api/pages/{page}/export?format=html").text
    assert "After" in anonymous.get(f"/share/{owner.share(page)}").text


def test_a_deleted_view_is_not_replaced_by_the_whole_list(owner, host):
    ok(owner.delete(f"{host.table.url}/views/{host.view}"))
    for text in exports(owner, host):
        assert ("was deleted" in text, "Bilge" in text) == (True, False)


def test_the_markdown_that_a_script_writes_back_keeps_the_view(owner, host):
    url = f"/api/v1/pages/{host.id}"
    markdown = ok(owner.key.get(f"{url}?include_markdown=true"))["page"]["markdown"]
    assert markdown == f"Before\n\n![](/list/{host.table.id}?view={host.view})\n\nAfter\n"
    ok(owner.key.patch(url, {"markdown": markdown.replace("Before", "First")}))
    assert owner.read(host.id)["content"] == doc("First", host.node, "After")


def test_a_copy_shows_the_same_view_and_the_history_names_one_that_went(owner, host):
    copy = ok(owner.post(f"{host.url}/duplicate", {}))["page"]
    assert copy["content"] == doc("Before", host.node, "After")
    linking = ok(owner.get(f"/api/backlinks?to=/list/{host.table.id}"))["backlinks"]
    assert {each["id"] for each in linking} == {host.id, copy["id"]}
    version = ok(owner.post(f"{host.url}/versions"))["version"]["id"]
    ok(owner.patch(host.url, {"content": doc("Before", "After")}))
    shown = owner.get(f"/page/{host.id}/history?version={version}").text
    assert "Chores" in shown.partition("<del>")[2].partition("</del>")[0]
    ok(owner.post(f"{host.url}/versions/{version}/restore"))
    assert owner.read(host.id)["content"] == copy["content"]


def test_its_ids_follow_a_restore_that_changes_them(owner, outsider, host):
    first = node("listView", listId=host.table.id, viewId=host.table.id)
    ok(owner.patch(host.url, {"content": doc(first, host.node)}))
    restore(outsider, backup(owner))
    [page], [table] = ok(outsider.get("/api/pages"))["pages"], ok(outsider.get("/api/lists"))["lists"]
    views = [
        node("listView", listId=table["id"], viewId=each["id"])
        for each in Table(outsider, id=table["id"]).views()
    ]
    assert table["id"] != host.table.id
    assert outsider.read(page["id"])["content"] == doc(*views)


def seen_by(visitor, token):
    return visitor.get(f"/share/{token}").text + visitor.get(f"/api/public/{token}").text


def test_a_visitor_sees_it_only_while_that_view_has_an_open_link(owner, anonymous, host):
    token = owner.share(host.id)
    ok(owner.post("/api/shares", {"thing": f"/list/{host.table.id}"}))

    def shown():
        text = seen_by(anonymous, token)
        assert [word for word in (host.table.id, host.view, "Bilge", "7001", "7,001") if word in text] == []
        assert ("Chores" in text) == ("Caulk" in text)
        return "Caulk" in text

    assert not shown()
    host.publish_view()
    assert shown()
    host.publish_view(password="a long secret")
    assert not shown()
    host.publish_view(password=None)
    assert shown()
    Link.objects.filter(thing=f"/view/{host.view}").update(expires_at=timezone.now() - timedelta(seconds=1))
    assert not shown()


def test_a_pages_offer_says_what_visitors_get_of_each_view_that_the_asker_can_open(owner, outsider, host):
    def told(person=owner, page=host.id):
        return offer(person, f"/page/{page}")["details"]

    name = "the view “Open” of “Chores”"
    assert told() == [f"Visitors do not see {name}, because it has no public link of its own."]
    grant(f"/page/{host.id}", "viewer", outsider)
    assert told(outsider) == ["Visitors do not see 1 view that is deleted, or that you cannot open."]
    host.publish_view(password="a long secret")
    assert told() == [f"Visitors do not see {name}, because its link has a password."]
    host.publish_view(password=None)
    assert told() == [f"Visitors see {name}, as its own link shows it."]
    own = Table(outsider, column("name"))
    for list_id in (host.table.id, own.id):
        page = outsider.page(content=doc(node("listView", listId=list_id, viewId=host.view)))
        assert told(outsider, page) == [
            "Visitors do not see 1 view that is deleted, or that you cannot open."
        ]

    top = owner.page("Top")
    owner.page("Inner", top, content=doc(host.node))
    assert told(page=top) == []
    owner.share(top, includeSubpages=True)
    assert told(page=top) == told()


def test_the_first_view_shows_through_the_lists_link_also_in_an_embedded_subpage(owner, anonymous, host):
    inner = owner.page("Inner", host.id, content=doc(node("listView", listId=host.table.id)))
    ok(owner.patch(host.url, {"content": doc(node("pageEmbed", pageId=inner))}))
    token = owner.share(host.id, includeSubpages=True)
    assert "Bilge" not in seen_by(anonymous, token)
    ok(owner.post("/api/shares", {"thing": f"/list/{host.table.id}"}))
    assert "Bilge" in seen_by(anonymous, token)


def test_knowing_a_views_ids_does_not_get_anyone_its_public_link(outsider, anonymous, host):
    link = host.publish_view()
    text = seen_by(anonymous, outsider.share(outsider.page(content=doc(host.node))))
    assert ("Caulk" in text, link["id"] in text) == (False, False)


def test_a_visitor_who_edits_keeps_moves_or_deletes_it_but_adds_none(owner, anonymous, host):
    url = f"/api/public/{owner.share(host.id, allowEditing=True)}"
    before, stand_in, after = ok(anonymous.get(url))["page"]["content"]["content"]
    assert host.view not in seen_by(anonymous, url.rpartition("/")[2])

    def stored_after(*blocks):
        ok(anonymous.patch(url, {"content": doc(*blocks)}))
        return owner.read(host.id)["content"]

    assert stored_after(stand_in, before, stand_in) == doc(host.node, "Before")
    assert stored_after(after) == doc("After")
    assert stored_after(after, stand_in) == doc("After", host.node)
    own = node("listView", listId=host.table.id)
    assert stored_after(own) == doc(f"/list/{host.table.id}")
