from urllib.parse import urlencode

import pytest
from django.utils import timezone

from apps.pages.api.serializers import InternalPageSummarySerializer, PageSummarySerializer
from apps.pages.api.summaries import CAMEL_CASE, SNAKE_CASE, summary
from apps.pages.models import Page
from tests.support.people import ok, refused


def test_lists_go_newest_first_or_by_position_under_a_parent(owner):
    first, second = owner.page("First"), owner.page("Second")
    owner.page("A", first), owner.page("B", first)
    ok(owner.delete(f"/api/pages/{owner.page('Gone', second)}"))
    assert owner.titles() == ["B", "A", "Second", "First"]
    assert owner.titles("parent_id=null") == ["First", "Second"]
    assert owner.titles(f"workspace_id={owner.workspace.pk}&parent_id={first}") == ["A", "B"]
    assert owner.titles("trash=true") == ["Gone"]
    assert "content" not in ok(owner.get("/api/pages"))["pages"][0]


def test_filters(owner):
    owner.page("100% done", isTemplate=True)
    between = timezone.now().isoformat().replace("+00:00", "Z")
    owner.page("100 done")
    assert owner.titles("title=0%25 DONE") == owner.titles("is_template=true") == ["100% done"]
    assert owner.titles(f"updated_after={between}") == ["100 done"]
    assert owner.titles(f"created_before={between}") == ["100% done"]


@pytest.mark.parametrize("query", ["", "parent_id=null&"])
def test_a_cursor_gives_each_page_once_while_pages_are_added(owner, query):
    wanted = {owner.page() for _ in range(7)}
    Page.objects.update(created_at=timezone.now(), position=0)
    seen, cursor = [], ""
    while cursor is not None:
        reply = ok(owner.key.get(f"/api/v1/pages?{query}limit=3&cursor={cursor}"))
        seen += [page["id"] for page in reply["pages"]]
        cursor = reply["next_cursor"]
        assert reply["has_more"] == (cursor is not None)
        owner.page()
    assert len(seen) == len(set(seen))
    assert wanted <= set(seen)


def test_v1_gives_50_and_at_most_100_and_the_internal_list_gives_all(owner):
    Page.objects.bulk_create(Page(workspace=owner.workspace) for _ in range(120))
    sizes = [
        len(ok(owner.key.get(url))["pages"])
        for url in ("/api/v1/pages", "/api/v1/pages?limit=999", "/api/pages")
    ]
    assert sizes == [50, 100, 120]


@pytest.mark.parametrize(
    "query",
    [
        "limit=0",
        "limit=-1",
        "limit=x",
        "cursor=x",
        "cursor=W10",
        "trash=maybe",
        "title=%00",
        "parent_id=%00",
        "updated_after=0001-01-01T00:00%2B09:00",
    ],
)
def test_a_bad_parameter_is_named(owner, query):
    assert query.partition("=")[0] in refused(owner.key.get(f"/api/v1/pages?{query}"), 400)


def test_the_sidebar_shows_open_rows_and_a_hundred_at_a_time(owner):
    parent = owner.page("Parent")
    Page.objects.bulk_create(
        Page(workspace=owner.workspace, parent_id=parent, title=f"Child {n}", position=n) for n in range(101)
    )
    assert "Child" not in owner.get("/parts/page-tree").text
    owner.client.cookies["open-pages"] = parent
    html = owner.get("/parts/page-tree").text
    assert html.count("Child") == 100
    more = owner.get(html.split('hx-get="')[1].split('"')[0].replace("&amp;", "&")).text
    assert more.count("Child") == more.count("Child 100") == 1


def test_the_quick_summary_says_what_the_serializers_declare(owner):
    page = owner.page("Child", owner.page(), icon="📄", properties={"a": 1})
    ok(owner.delete(f"/api/pages/{page}"))
    row = Page.objects.get(pk=page)
    assert summary(row, SNAKE_CASE) == PageSummarySerializer(row).data
    assert summary(row, CAMEL_CASE) == InternalPageSummarySerializer(row).data


def test_a_part_of_a_title_is_found_in_any_case_of_any_script(owner):
    for title in ("Привет, мир", "ΟΔΟΣ", "Éclair", "Eclair", "100% sure", "100 sure"):
        owner.page(title)
    for part, title in [
        ("привет", "Привет, мир"),
        ("οδος", "ΟΔΟΣ"),
        ("éCLAIR", "Éclair"),
        ("0%", "100% sure"),
    ]:
        assert owner.titles(urlencode({"title": part})) == [title]
