import re

from tests.support.lists import Table, column
from tests.support.people import SECRET, count_queries, ok


def cells(reply):
    """Without the spans that colour options."""
    return re.findall("<td[^>]*>(.*?)</td>", re.sub("</?span[^>]*>", "", reply.text))


def test_visitors_page_through_the_view_and_cannot_change_it(owner, anonymous, publish):
    rows = [{"name": SECRET if n % 2 else "open", "n": n} for n in range(210)]
    table = Table(owner, column("name"), column("n", "number"), rows=rows)
    view = {"filters": [{"key": "name", "operator": "eq", "value": "open"}], "sort": "n", "order": "desc"}
    ok(owner.put(table.url, {"view": view}))
    link = publish(f"/list/{table.id}")
    first = anonymous.get(link)
    assert cells(first)[1::2] == [str(n) for n in range(208, 8, -2)]
    assert "1–100 of 105" in first.text
    assert cells(anonymous.get(f"{link}?page=2"))[1::2] == ["8", "6", "4", "2", "0"]
    for query in (f"name={SECRET}", "sort=name&order=asc", "page=x"):
        assert cells(anonymous.get(f"{link}?{query}")) == cells(first)
    assert count_queries(lambda: anonymous.get(link)) == count_queries(
        lambda: anonymous.get(f"{link}?page=2")
    )


def test_cells_are_text_and_the_trash_is_out_of_sight(owner, anonymous, publish):
    columns = (
        column("name"),
        column("done", "boolean"),
        column("tags", "multiselect", "a", "b"),
        column("at", "datetime"),
    )
    row = {"name": "<b>x</b>", "done": True, "tags": ["a", "b"], "at": "2025-03-01T10:30:00Z"}
    table = Table(owner, *columns, rows=[row, {"name": SECRET}])
    ok(owner.delete(f"{table.url}/data/{table.rows()[1]['id']}"))
    link = publish(f"/list/{table.id}")
    assert cells(anonymous.get(link)) == ["&lt;b&gt;x&lt;/b&gt;", "Yes", "a, b", "Mar 1, 2025, 10:30 UTC"]
    ok(owner.delete(table.url))
    assert anonymous.get(link).status_code == 404
    ok(owner.post(f"{table.url}/restore"))
    assert anonymous.get(link).status_code == 200
