import io
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape

from apps.lists import xlsx
from apps.lists.columns import Column
from tests.support.access import grant
from tests.support.lists import Table, column
from tests.support.people import SECRET, count_queries, ok


def workbook(table, query=""):
    return openpyxl.load_workbook(io.BytesIO(table.export(f"format=xlsx&{query}")))


def written(title, kind, values, **details):
    file, rows = io.BytesIO(), ({"a": value} for value in values)
    xlsx.write_workbook(file, title, [Column("a", "A", kind, **details)], rows, None)
    return openpyxl.load_workbook(file)


def test_a_workbook_has_real_types_and_imports_back(owner):
    columns = [
        column("name"),
        column("price", "number", format={"style": "currency", "symbol": "€"}),
        column("share", "number", format={"style": "percent", "decimals": 1}),
        column("due", "date"),
        column("at", "datetime"),
        column("paid", "boolean"),
        column("site", "url"),
        column("mail", "email"),
    ]
    row = {
        "name": "=1+1",
        "price": 1234.5,
        "share": 0.125,
        "due": "2025-03-01",
        "at": "2025-07-01T10:30:00.000Z",
        "paid": False,
        "site": "https://example.org/a?b=1&c=2",
        "mail": "ada@example.org",
    }
    table = Table(owner, *columns, rows=[row, row | {"name": "007", "price": -3, "paid": True}], title="A/B")
    reply = owner.get(f"{table.url}/export?format=xlsx")
    assert reply["Content-Type"].endswith("spreadsheetml.sheet")
    assert 'filename="A-B.xlsx"' in reply["Content-Disposition"]
    sheet = workbook(table, "timeZone=Europe/Berlin")["A B"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:H3")
    assert [(cell.value, cell.data_type, cell.number_format) for cell in sheet[2][:6]] == [
        ("=1+1", "s", "@"),
        (1234.5, "n", '"€"#,##0.00'),
        (0.125, "n", "#,##0.0%"),
        (datetime.fromisoformat("2025-03-01"), "d", "yyyy-mm-dd"),
        (datetime.fromisoformat("2025-07-01 12:30"), "d", "yyyy-mm-dd hh:mm"),
        (False, "b", "General"),
    ]
    assert [cell.hyperlink.target for cell in sheet[2][6:]] == [row["site"], "mailto:ada@example.org"]
    again = Table.imported(owner, table.export("format=xlsx"), "back.xlsx")
    assert list(again.types().values()) == list(table.types().values())
    # An import keeps a percentage as the number that is shown, with the sign as its unit.
    assert again.cells() == [cells | {"share": 12.5} for cells in table.cells()]


@settings(max_examples=15)
@given(
    st.lists(
        st.text(st.sampled_from("=+-@'\"<>&r/ 07.\t\r\n\x01\x1f\ufffe\uffffé🌱"), min_size=1), min_size=20
    )
)
def test_any_text_stays_that_text(texts):
    texts += ["<r><t>a</t></r>", "{=1+1}", "#N/A", "_x0041_", "https://example.org"]
    cells = [cell for (cell,) in written("T", "text", texts).active.iter_rows(min_row=2)]
    assert [(unescape(cell.value), cell.data_type) for cell in cells] == [(text, "s") for text in texts]


def test_a_text_that_is_too_long_for_a_cell_is_whole_on_another_sheet():
    fitting, long = "a" * 32_767, "b" + "🌱" * 40_000
    book = written("Notes", "textarea", [fitting, long])
    assert book["Notes"]["A2"].value == fitting
    assert book["Notes"]["A3"].value.endswith("🌱… (in full on the sheet “Long texts”)")
    parts = list(book["Long texts"].values)[1:]
    assert ({cell for cell, _ in parts}, "".join(text for _, text in parts)) == ({"A3"}, long)
    assert max(len(text.encode("utf-16-le")) // 2 for _, text in parts) <= 32_767


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("'Q1: [a]*b?\\c'", "Q1 a b c"),
        ("🌱" * 40, "🌱" * 15),
        ("history", "history (list)"),
        ("Long texts", "Long texts (list)"),
        ("/\x01'", "List"),
    ],
)
def test_any_title_gives_a_name_that_excel_takes(title, name):
    assert written(title, "text", []).sheetnames == [name]


@pytest.mark.parametrize(
    ("kind", "value", "text"),
    [
        ("number", 2**53, "9007199254740992"),
        ("date", "1815-12-10", "1815-12-10"),
        ("datetime", "0001-01-01T00:00:00.000Z", "0001-01-01T00:00:00.000Z"),
        ("url", "https://example.org/" + "é" * 400, "https://example.org/" + "é" * 400),
        ("formula", {"error": "#DIV/0!"}, "#DIV/0!"),
    ],
)
def test_what_excel_cannot_hold_becomes_text(kind, value, text):
    cell = written("T", kind, [value]).active["A2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_links_past_the_most_that_a_sheet_holds_are_text(monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_LINKS", 1)
    sheet = written("T", "url", ["HTTP://a.example/\x01", "https://b.example"]).active
    assert sheet["A2"].hyperlink.target == "HTTP://a.example/%01"
    assert (sheet["A3"].value, sheet["A3"].hyperlink) == ("https://b.example", None)


@pytest.mark.parametrize(
    ("form", "number", "code"),
    [
        ({"style": "number"}, 1200, "#,##0"),
        ({"style": "percent"}, 0.07, "#,##0%"),
        ({"style": "unit", "symbol": "kg"}, 1.5, '#,##0.0########" kg"'),
        ({"style": "unit", "symbol": '";@', "decimals": 0}, 2, '#,##0\\"";@"'),
        ({"style": "currency", "symbol": "CHF"}, 2, '"CHF "#,##0.00'),
    ],
)
def test_a_symbol_is_only_ever_text_in_a_format(form, number, code):
    assert written("T", "number", [number], format=form).active["A2"].number_format == code


def test_both_formats_follow_a_view_and_name_what_the_reader_may_see(owner, outsider):
    projects = Table(owner, column("name"), rows=[{"name": "Orchard"}])
    columns = [
        column("name"),
        column("pay"),
        column("who", "person"),
        column("for", "relation", listId=projects.id),
    ]
    cells = {"pay": SECRET, "who": [owner.user.pk], "for": [projects.rows()[0]["id"]]}
    table = Table(owner, *columns, rows=[cells | {"name": name} for name in ("Dig", "Sow", "Weed")])
    filters = [{"key": "name", "operator": "ne", "value": "Sow"}]
    view = table.add_view(filters=filters, hidden=["pay"], sorts=[{"key": "name", "order": "desc"}])["id"]
    whole = [["Name", "Who", "For"], ["Weed", "Owner", "Orchard"], ["Dig", "Owner", "Orchard"]]
    grant(f"/list/{table.id}", "viewer", outsider)
    for reader, lines in ((table, whole), (Table(outsider, id=table.id), [line[:2] for line in whole])):
        assert reader.exported_rows(f"view={view}") == lines
        assert [list(line) for line in workbook(reader, f"view={view}").active.values] == lines
    few = count_queries(lambda: owner.get(f"{table.url}/export"))
    ok(owner.post(f"{table.url}/data", {"bulk": True, "data": [cells] * 30}), 201)
    assert count_queries(lambda: owner.get(f"{table.url}/export")) == few


def test_a_column_keyed_format_is_still_filtered_by(owner):
    table = Table(owner, column("format"), rows=[{"format": "xlsx"}, {"format": "pdf"}])
    assert table.exported_rows("format=xlsx") == [["Format"], ["xlsx"]]
    assert list(workbook(table, "$format=xlsx").active.values) == [("Format",), ("xlsx",)]
    refusal = owner.get(f"{table.url}/export?$format=ods")
    assert (refusal.status_code, refusal.json()) == (400, {"error": "format: Must be csv or xlsx."})
