import pytest

from apps.core.ids import new_ulid
from apps.lists.models import Row
from tests.support.lists import Table, column, folder
from tests.support.people import Person, at_once, count_queries, declined, ok


def test_a_list_is_created_read_changed_trashed_and_restored(owner):
    fields = [column("name", required=True), column("status", "select", "a", "b")]
    home = folder(owner)
    body = {"title": "Tasks", "description": "Mine", "folderId": home, "schema": {"fields": fields}}
    made = ok(owner.key.post("/api/lists", body), 201)
    table = Table(owner, id=made["data"]["id"], rows=[{"name": "x"}])
    assert made["message"] == "List created successfully"
    assert made["data"]["schema"]["fields"] == [{"required": False, **field} for field in fields]
    changed = ok(owner.put(table.url, {"title": "Done"}))["data"]
    assert [changed[name] for name in ("title", "description", "folderId", "rowCount")] == [
        "Done",
        "Mine",
        home,
        1,
    ]
    declined(owner.put(table.url, {"title": "Lost", "folderId": new_ulid()}), 404)

    assert set(ok(owner.delete(table.url))) == {"message"}
    for response in (owner.get(table.url), owner.delete(table.url), table.add({"name": "y"})):
        declined(response, 404)
    assert ok(owner.get("/api/lists"))["lists"] == []
    assert [each["title"] for each in ok(owner.get("/api/lists?trash=true"))["lists"]] == ["Done"]
    assert "Done" in owner.get("/trash").text
    assert ok(owner.post(f"{table.url}/restore"))["data"]["folderId"] == home
    assert table.cells() == [{"name": "x"}]


def test_deleting_for_good_takes_the_rows(owner):
    kept, trashed, deleted = (Table(owner, rows=[{"name": "x"}]) for _ in range(3))
    ok(owner.delete(trashed.url))
    ok(owner.delete(f"{deleted.url}?permanent=true"))
    ok(owner.post("/api/lists/empty-trash"))
    assert [row.list_id for row in Row.objects.all()] == [kept.id]


def test_lists_are_paged_and_filtered_by_folder(owner):
    home = folder(owner)
    Table(owner, title="a", folderId=home)
    few = count_queries(lambda: owner.get("/api/lists"))
    for title in "bcd":
        Table(owner, title=title)
    reply = ok(owner.get("/api/lists?limit=2&offset=1"))
    assert [each["title"] for each in reply["lists"]] == ["c", "b"]
    assert reply["pagination"] == {"total": 4, "limit": 2, "offset": 1, "hasMore": True}
    assert ok(owner.get(f"/api/lists?folderId={home}"))["pagination"]["total"] == 1
    assert ok(owner.get("/api/lists?folderId=null"))["pagination"]["total"] == 3
    assert count_queries(lambda: owner.get("/api/lists")) == few
    for query in ("limit=0", "limit=x", "offset=-1"):
        declined(owner.get(f"/api/lists?{query}"), 400)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"title": " "}, "title"),
        ({"title": "x" * 256}, "255"),
        ({"schema": {"fields": [column("a", "colour")]}}, "colour"),
        ({"schema": {"fields": [column("a"), column("a")]}}, "Two columns"),
        ({"schema": {"fields": [column('a"')]}}, "key"),
        ({"schema": {"fields": [{"type": "text"}]}}, "key or a label"),
        ({"schema": {"fields": [column(f"c{n}") for n in range(201)]}}, "200 columns"),
        ({"schema": []}, "schema"),
    ],
)
def test_a_bad_list_is_refused_with_its_cause(owner, body, cause):
    assert cause in declined(owner.post("/api/lists", {"title": "a", **body}), 400)
    assert ok(owner.get("/api/lists"))["lists"] == []


def test_a_list_with_no_schema_takes_its_columns_from_its_rows_until_it_gets_one(owner):
    cells = {"name": "a", "count": 2, "done": False, "tags": ["x"]}
    table = Table(owner, rows=[cells])
    assert table.types() == {"name": "text", "count": "number", "done": "boolean", "tags": "multiselect"}
    assert table.cells() == [cells]
    assert "count" in declined(table.add({"count": "many"}), 400)
    ok(table.reshape(*table.read()["schema"]["fields"]))
    assert "'more'" in declined(table.add({"more": 1}), 400)


VALUES = {
    "text": (["007", " a\n"], [7, True, ["a"], {}]),
    "textarea": (["a\nb"], [7]),
    "number": ([0, -1.5, 2**53], ["5", "abc", True, 2**53 + 1]),
    "date": (["2024-02-29"], ["2023-02-29", "01/02/2024", "2024-1-1", 20240101]),
    "datetime": (["2024-01-01T10:00:00.000Z"], ["2024-01-01T25:00", "soon", "0001-01-01T00:00+05:00"]),
    "boolean": ([True, False], ["true", 1]),
    "select": (["a"], ["c", "A", ["a"], 1]),
    "multiselect": ([["b", "a"]], ["a", ["c"], [["a"]], [1]]),
    "email": (["zoë@example.com"], ["a@b", "a b@example.com"]),
    "url": (["https://example.com/a?b=c"], ["javascript:alert(1)", "example", "https://"]),
}


@pytest.mark.parametrize("kind", VALUES)
def test_each_type_keeps_its_values_and_refuses_others_by_name(owner, kind):
    good, bad = VALUES[kind]
    table = Table(
        owner, column("the_key", kind, "a", "b"), rows=[{"the_key": value} for value in [*good, None]]
    )
    for value in bad:
        assert "'The_Key' (the_key)" in declined(table.add({"the_key": value}), 400)
    assert table.values("the_key") == [*good, None]


@pytest.mark.parametrize(
    ("kind", "text", "options", "value"),
    [
        ("number", " 1,234.50", {}, 1234.5),
        ("number", "1.234", {"decimal": ","}, 1234),
        ("number", "2,5", {}, 2.5),
        ("date", "15 Mar 2024", {}, "2024-03-15"),
        ("date", "01/02/2024", {"dateOrder": "dmy"}, "2024-02-01"),
        ("datetime", "2024-07-01 9:30 pm", {"timeZone": "Europe/Berlin"}, "2024-07-01T19:30:00.000Z"),
        ("datetime", "2024-07-01 5:30", {"timeZone": "Asia/Calcutta"}, "2024-07-01T00:00:00.000Z"),
        ("boolean", "YES", {}, True),
        ("select", "A", {}, "a"),
        ("multiselect", 'b, "new, too"', {}, ["b", "new, too"]),
        ("url", "www.example.com", {}, "https://www.example.com"),
        ("url", "example.co.uk/a?b=1", {}, "https://example.co.uk/a?b=1"),
    ],
)
def test_typed_text_is_read_by_type(owner, kind, text, options, value):
    table = Table(owner, column("a", kind, "a", "b"))
    assert ok(table.add({"a": text}, fromText=True, **options), 201)["data"]["rowData"] == {"a": value}


@pytest.mark.parametrize("number", [1e16, -1e20, 1e308, 1e-7, 2**53, 2.0, -0.0])
def test_a_number_is_read_as_it_was_acknowledged_and_can_be_written_back(owner, number):
    table = Table(owner, column("n", "number"))
    made = ok(table.add({"n": number}), 201)["data"]
    [read] = table.values("n")
    assert read == number
    assert repr(read) == repr(made["rowData"]["n"])
    ok(owner.put(f"{table.url}/data/{made['id']}", {"data": {"n": read}}))


def test_typed_text_that_is_ambiguous_or_would_change_is_refused(owner):
    table = Table(owner, column("day", "date"), column("n", "number"))
    assert "day first or month first" in declined(table.add({"day": "01/02/2024"}, fromText=True), 400)
    assert "text column" in declined(table.add({"n": "007"}, fromText=True), 400)
    assert "time zone" in declined(table.add({}, fromText=True, timeZone="../x"), 400)


def test_one_row_is_read_replaced_patched_and_deleted(owner):
    table, other = Table(owner, column("a", required=True), column("b")), Table(owner)
    assert "required" in declined(table.add({"b": "x"}), 400)
    row = ok(table.add({"b": "2", "a": "1"}), 201)["data"]
    url = f"{table.url}/data/{row['id']}"
    assert list(ok(owner.get(url))["data"]["rowData"].items()) == [("a", "1"), ("b", "2")]
    assert ok(owner.patch(url, {"data": {"b": "3"}}))["data"]["rowData"] == {"a": "1", "b": "3"}
    assert "required" in declined(owner.patch(url, {"data": {"a": ""}}), 400)
    assert "required" in declined(owner.put(url, {"data": {"b": "4"}}), 400)
    assert ok(owner.put(url, {"data": {"a": "5"}}))["data"]["rowData"] == {"a": "5"}
    declined(owner.get(f"{other.url}/data/{row['id']}"), 404)
    declined(owner.patch(f"{other.url}/data", {"rows": [{"id": row["id"], "data": {}}]}), 409)
    ok(owner.patch(f"{other.url}/data", {"delete": [row["id"]]}))
    assert set(ok(owner.delete(url))) == {"message"}
    declined(owner.put(url, {"data": {"a": "6"}}), 404)
    assert table.read()["rowCount"] == 0


def test_a_bulk_write_is_all_or_nothing(owner, settings):
    table = Table(owner, column("n", "number"), column("s", "select", "a"))
    refusal = ok(table.add([{"n": 1, "s": "new"}, {"n": "x"}], bulk=True, fromText=True), 400)
    assert (refusal["row"], refusal["column"]) == (2, "n")
    assert refusal["error"].startswith("Row 2: Column 'N'")
    assert table.read()["schema"]["fields"][1]["options"] == ["a"]
    for data, bulk in (({"n": 1}, True), ([{"n": 1}], False), ([1], True)):
        declined(table.add(data, bulk=bulk), 400)
    assert ok(table.add([{"n": 1}, {"n": 2}], bulk=True), 201)["count"] == 2
    settings.MAX_LIST_ROWS = 3
    declined(table.add([{"n": 3}, {"n": 4}], bulk=True), 413)
    assert table.values("n") == [1, 2]


def test_a_batch_sets_adds_and_deletes_and_can_be_sent_twice(owner):
    table = Table(owner, rows=[{"name": name, "n": 1} for name in "abc"])
    a, b, _ = table.rows()
    rows = [{"id": a["id"], "data": {"n": 2}}, {"id": new_ulid(), "position": 2, "data": {"name": "new"}}]
    for _ in range(2):
        reply = ok(owner.patch(f"{table.url}/data", {"rows": rows, "delete": [b["id"]]}))
    assert reply["list"]["rowCount"] == 3
    assert table.cells() == [{"name": "a", "n": 2}, {"name": "new"}, {"name": "c", "n": 1}]


def test_concurrent_changes_to_different_cells_of_a_row_are_all_kept(transactional_db):
    owner = Person("owner")
    table = Table(owner, *map(column, "abcd"), rows=[{}])
    url, clients = f"{table.url}/data/{table.rows()[0]['id']}", {key: owner.new_key() for key in "abcd"}
    at_once(*(lambda key=key: ok(clients[key].patch(url, {"data": {key: key}})) for key in clients))
    assert table.cells() == [{key: key for key in "abcd"}]


def test_the_view_is_remembered_and_follows_the_columns(owner):
    table = Table(owner, column("a"), column("s", "select", "x"), column("t", "select", "y"))
    filters = [{"key": "a", "operator": "contains", "value": "q"}]
    view = {
        "layout": "board",
        "group": "t",
        "sort": "a",
        "order": "desc",
        "filters": filters,
        "widths": {"a": 90},
    }
    revision = table.read()["revision"]
    ok(owner.put(table.url, {"view": view}))
    ok(owner.put(table.url, {"view": {"order": "desc"}}))
    assert (table.read()["view"], table.read()["revision"]) == (view, revision)
    ok(table.reshape(column("s", "select", "x")))
    assert table.read()["view"] == {**view, "group": "s", "sort": None, "filters": [], "widths": {}}
