"""What a request says is done or refused, and never passed over."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.lists.models import List
from tests.support.lists import Table, column, folder, upload, workbook
from tests.support.people import declined, ok


@pytest.mark.parametrize("name", ["id", "listId", "list_ids", "folderId", "workspaceId"])
def test_emptying_the_trash_is_refused_when_only_a_part_of_it_is_named(owner, name):
    one, other = Table(owner), Table(owner)
    ok(owner.delete(one.url))
    ok(owner.delete(other.url))
    assert name in declined(owner.post("/api/lists/empty-trash", {name: one.id}), 400)
    assert name in declined(owner.post(f"/api/lists/empty-trash?{name}={one.id}"), 400)
    assert List.objects.count() == 2
    ok(owner.post("/api/lists/empty-trash", {"confirm": True}))
    assert not List.objects.exists()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"fields": [column("b")]}, "schema.fields"),
        ({"rows": [{"a": "x"}]}, "/data"),
        ({"name": "Other"}, "title"),
        ({"view": {"sort": "b"}}, "no column with the key 'b'"),
        ({"view": {"group": "a"}}, "no select column"),
        ({"view": {"filters": [{"key": "b", "operator": "eq", "value": "x"}]}}, "no column"),
        ({"view": {"filters": [{"key": "a", "operator": "eq", "value": "x"}]}}, "takes a number"),
    ],
)
def test_what_a_list_would_not_store_is_refused(owner, body, cause):
    table = Table(owner, column("a", "number"))
    before = table.read()
    assert cause in declined(owner.put(table.url, {"description": "New", **body}), 400)
    assert table.read() == before


def test_rows_and_names_in_the_wrong_field_are_refused(owner):
    assert "/data" in declined(owner.post("/api/lists", {"title": "Stock", "data": [{"name": "x"}]}), 400)
    assert "rows" in declined(owner.patch(f"{Table(owner).url}/data", {"data": {"name": "x"}}), 400)
    assert "name" in declined(owner.put(f"/api/folders/{folder(owner)}", {"title": "Other"}), 400)


def test_what_was_read_can_be_sent_back_whole(owner):
    table = Table(owner, column("a"), column("b"), rows=[{"a": "x"}, {"a": "y"}], view={"sort": "b"})
    read = table.read()
    ok(owner.put(table.url, {**read, "schema": {"fields": read["schema"]["fields"][:1]}}))
    ok(owner.put(table.url, {"data": {**table.read(), "title": "Renamed"}}))
    assert (table.read()["title"], table.read()["view"]["sort"]) == ("Renamed", None)
    first, second = table.rows()
    ok(owner.put(f"{table.url}/data/{first['id']}", {**first, "rowData": {"a": "last"}, "position": 9}))
    ok(owner.patch(f"{table.url}/data", {"rows": [{**second, "rowData": {"a": "first"}}]}))
    assert table.values("a") == ["first", "last"]


def test_a_time_that_names_no_zone_is_in_the_one_that_is_sent(owner):
    table = Table(owner, column("at", "datetime"))
    for text in ("2024-01-01T10:00", "2024-01-01T10:00Z"):
        ok(table.add({"at": text}, timeZone="Europe/Berlin"), 201)
    assert table.values("at") == ["2024-01-01T09:00:00.000Z", "2024-01-01T10:00:00.000Z"]


def test_a_folder_narrows_the_lists_in_either_spelling(owner):
    home = folder(owner)
    inside, _ = Table(owner, folderId=home), Table(owner)
    assert [each["id"] for each in ok(owner.get(f"/api/lists?folder_id={home}"))["lists"]] == [inside.id]


def test_an_import_uses_or_mentions_all_that_it_is_sent(owner):
    table = Table.imported(owner, "Stock\n\na,b\nx,1\n", description="From the shop", sheet="Two")
    assert table.read()["description"] == "From the shop\nStock"
    assert "option sheet does not apply" in table.warnings
    assert "option encoding" in ok(upload(owner, workbook([["a"]]), encoding="cp1250"), 201)["message"]
    files = [SimpleUploadedFile(name, b"a\nx\n") for name in ("one.csv", "two.csv")]
    assert "one file" in declined(owner.client.post("/api/lists/import", {"file": files}), 400)
