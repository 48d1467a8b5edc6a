import csv
import io
import json
from datetime import date, datetime, timedelta

import pytest
import time_machine
from django.db import OperationalError
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.errors import AppError
from apps.lists.columns import as_text
from apps.lists.importing import storing
from apps.lists.importing.reading import Choices, read_table
from apps.lists.literals import read_number
from apps.lists.models import List, Row
from tests.support.lists import Table, column, folder, read, upload, workbook
from tests.support.people import declined, ok
from tests.support.zips import zipped

CLEAN = 'Name,Code,Amount,Due,Paid\nZoë,007,1234.5,2024-03-15,true\n"A, ""B""\nC",012,-3,2024-01-02,false\n'
EXPECTED = [
    {"name": "Zoë", "code": "007", "amount": 1234.5, "due": "2024-03-15", "paid": True},
    {"name": 'A, "B"\nC', "code": "012", "amount": -3, "due": "2024-01-02", "paid": False},
]
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = (
    'Name;Code;Amount;Due;Paid\nZoë;007;1.234,5;15.03.2024;WAHR\n"A, ""B""\nC";012;-3;02.01.2024;FALSCH\n'
)
SAVED_AS = {
    "clean": CLEAN.encode(),
    "a BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": GERMAN.replace(";", "\t").encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ë", "e\u0308").encode(),
    "semicolons and decimal commas": GERMAN.encode(),
    "a stated separator": f"sep=;\n{GERMAN}".encode(),
    "blank rows": f"\n{HEADER}\n\n,,,,\n  \n{BODY},,\n\n".encode(),
    "a title": f"Invoices, 2024\n\n{CLEAN}".encode(),
    "export details": f"Report,,,,\nBy,Zoë,,,\nOn,2024-01-01,,,\n{CLEAN}".encode(),
    "a repeated header": f"{HEADER}\n{BODY}{HEADER}\n".encode(),
    "spaces": CLEAN.replace(",0", " , 0").replace("Name,", " Name , ").replace('" ,', '",').encode(),
    "trailing separators": CLEAN.replace("e\n", "e,\n").replace("Paid", "Paid,").encode(),
    "a guarded code": CLEAN.replace("007", '"=""007"""').encode(),
    "American dates": CLEAN.replace("2024-03-15", "3/15/2024").replace("2024-01-02", "1/2/2024").encode(),
    "accountants' numbers": CLEAN.replace("1234.5", '"1,234.50"').replace("-3", "(3.00)").encode(),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_gives_the_same_rows_however_it_was_saved(way):
    assert read(SAVED_AS[way])[0] == EXPECTED


@pytest.mark.parametrize(
    ("cells", "values", "note"),
    [
        (["007", "120"], ["007", "120"], "'007' in row 2"),
        (["12345678901234567890", "2"], ["12345678901234567890", "2"], "stays text"),
        (["4006381333931", "4006381333932"], ["4006381333931", "4006381333932"], ""),
        (["+4930123", "12E4"], ["+4930123", "12E4"], ""),
        (["01/02/2024", "03/04/2024"], ["01/02/2024", "03/04/2024"], "'01/02/2024' in row 2 is ambiguous"),
        (["25/02/2024", "02/25/2024", "01/02/2024"], ["25/02/2024", "02/25/2024", "01/02/2024"], "ambiguous"),
        (["1.234", "2.500"], ["1.234", "2.500"], "'1.234' in row 2 is ambiguous"),
        (["45366", "45367"], [45366, 45367], "spreadsheet's dates"),
        (["1.234", "2.5"], [1.234, 2.5], ""),
        (["1", "2", "n/a"], ["1", "2", "n/a"], "'n/a' in row 4"),
        (["1.2.3", "1.2.10"], ["1.2.3", "1.2.10"], ""),
        (["-$1.50", "$20"], [-1.5, 20], "$ was moved"),
        (["May 5, 2024", "7-Jun-24"], ["2024-05-05", "2024-06-07"], "two digits"),
        (["2024-01-01 10:00"], ["2024-01-01T10:00:00.000Z"], "read as UTC"),
        (["2024-01-01T10:00+02:00"], ["2024-01-01T08:00:00.000Z"], ""),
        (["1.10", "1.1"], ["1.10", "1.1"], "as a number, '1.10' in row 2 becomes 1.1"),
        (["1.9", "1.10", "1.11"], ["1.9", "1.10", "1.11"], "'1.10' in row 3"),
        (["1.10", "2.25", "3"], [1.1, 2.25, 3], ""),
        (["555.0100"], ["555.0100"], "becomes 555.01"),
        (["555.0199", "555.0100"], ["555.0199", "555.0100"], "becomes 555.01"),
        (["51.5070", "-0.1276"], [51.507, -0.1276], ""),
        (["612 345 678"], ["612 345 678"], "stays text"),
        (["192.168.100.200"], ["192.168.100.200"], "stays text"),
        (["123456789012345.678"], ["123456789012345.678"], "stays text"),
        (["0.10000000000000001"], [0.1], ""),
        (["1e-400"], ["1e-400"], "stays text"),
        (["(3)", "4"], [-3, 4], "read as negative"),
        (["NO", "NO"], ["NO", "NO"], "as a checkbox, 'NO' in row 2 becomes false"),
        (["NO", "YES"], [False, True], ""),
        (["No", "No"], [False, False], ""),
        (["2024.1.2", "2024.2.1"], ["2024.1.2", "2024.2.1"], "stays text"),
        (["2024.01.02"], ["2024-01-02"], ""),
        (["Before 5 May 2024"], ["Before 5 May 2024"], ""),
        (["Sunday, 5 May 2024"], ["2024-05-05"], ""),
        (["2024-01-01T10:00:00.123456Z"], ["2024-01-01T10:00:00.123Z"], "cut to the millisecond"),
        (["45366.5"], [45366.5], "make its type datetime"),
        (["100 ₽", "20 ₽"], [100, 20], "₽ was moved"),
    ],
)
def test_a_column_is_typed_only_where_nothing_is_lost_or_guessed_in_silence(cells, values, note):
    rows, notes = read("name;a\n" + "".join(f"x;{cell}\n" for cell in cells))
    assert [row["a"] for row in rows] == values
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("text", "rows", "note"),
    [
        ("a,a,\n1,2,3\n", [{"a": 1, "a_2": 2, "column_3": 3}], "no name"),
        ("x,1\ny,2\n", [{"column_1": "x", "column_2": 1}, {"column_1": "y", "column_2": 2}], "no header"),
        ("name,2023\nx,5\n", [{"name": "x", "2023": 5}], "'2023' could be data"),
        ("amount\n1,5\n2,25\n", [{"amount": 1.5}, {"amount": 2.25}], ""),
        ("note\nWell, yes\nNo\nMaybe\n", [{"note": "Well, yes"}, {"note": "No"}, {"note": "Maybe"}], ""),
        ('a,b\n"5 nails,1\nx,2\n', [{"a": '"5 nails', "b": 1}, {"a": "x", "b": 2}], "Line 2"),
        ('a\tb\n"Big" Joe\t1\n', [{"a": '"Big" Joe', "b": 1}], "Line 2"),
        ("By,Zoë\n\na,b\nx,1\n", [{"a": "x", "b": 1}], "description"),
        ("a,b\nx,1\nTotal,1\n", [{"a": "x", "b": 1}, {"a": "Total", "b": 1}], "totals"),
        ("a,b,c\nx\ny\nz,,w\n", [{"a": "x"}, {"a": "y"}, {"a": "z", "c": "w"}], ""),
        ("a,b\n", [], ""),
    ],
)
def test_odd_shapes_lose_no_cell(text, rows, note):
    found, notes = read(text)
    assert found == rows
    assert note in notes if note else not notes


def test_a_workbook_gives_what_its_cells_show():
    def style(book):
        book.active["B4"].number_format = book.active["B5"].number_format = "000"
        book.active["F4"].number_format = "0%"
        book.active.merge_cells("G4:G5")

    rows = [
        ["Invoices"],
        [],
        ["Name", "Code", "Amount", "Due", "Paid", "Share", "Team", "Sum"],
        ["Zoë", 7, 1234.5, date(2024, 3, 15), True, 0.07, "Red", "=1+1"],
        ['A, "B"\nC', 12, -3, datetime(2024, 1, 2), False],  # noqa: DTZ001
    ]
    raw = workbook(rows, [["x", "y"], [1.234, 2]], change=style)
    found, notes = read(raw)
    assert found == [
        {**EXPECTED[0], "share": 7, "team": "Red", "sum": "=1+1"},
        {**EXPECTED[1], "team": "Red"},
    ]
    assert "The others were not: Sheet 2" in notes
    assert read(raw, sheet="Sheet 2")[0] == [{"x": 1.234, "y": 2}]


def test_a_preview_stores_nothing_and_its_types_can_be_overruled(owner):
    text = "Stock\n\nWhen,Zip,State\n" + "01/02/2024,10115,Open\n03/04/2024,20095,Shut\n" * 2
    preview = ok(upload(owner, text, "Stock 1.2.csv", preview="true"))
    assert [field["type"] for field in preview["schema"]["fields"]] == ["text", "number", "select"]
    assert (preview["title"], preview["rowCount"], preview["header"]) == ("Stock 1.2", 4, 3)
    assert not List.objects.exists()
    assert "ambiguous" in ok(upload(owner, text), 201)["message"]
    home = folder(owner)
    table = Table.imported(owner, text, types=json.dumps({"zip": "text"}), dateOrder="dmy", folderId=home)
    assert table.cells()[0] == {"when": "2024-02-01", "zip": "10115", "state": "Open"}
    assert (table.read()["description"], table.read()["folderId"]) == ("Stock", home)


@pytest.mark.parametrize(
    ("content", "options", "status", "cause"),
    [
        (b"", {}, 400, "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, 400, "not a CSV"),
        (b"\xd0\xcf\x11\xe0 old", {}, 400, ".xls"),
        (zipped({"a.txt": "a"}), {}, 400, "not an xlsx"),
        (zipped({"xl/workbook.xml": "<"}), {}, 400, "damaged"),
        (zipped({"xl/a.xml": " " * 50_000}), {}, 413, "Unpacked"),
        (b"a\n" + b"x\n" * 6, {}, 413, "5 rows"),
        (b"a," * 300, {}, 413, "200 columns"),
        (b"a" * 6000, {}, 413, "limit"),
        (b"a,b\nx,1\ny,z\n", {"types": '{"b": "number"}'}, 400, "Row 3: Column 'b' cannot hold 'z'"),
        (b"a\nx\n", {"types": '{"q": "text"}'}, 400, "'q'"),
        (b"a\nx\n", {"types": '{"a": []}'}, 400, "types"),
        (b"a\nx\n", {"encoding": "none"}, 400, "encoding"),
        (b"a\nx\n", {"header": 9}, 400, "Row 9"),
        (b"a\nx\n", {"folderId": "x"}, 404, "Folder"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_import_names_its_cause_and_stores_nothing(owner, settings, content, options, status, cause):
    settings.MAX_LIST_ROWS, settings.MAX_TABLE_BYTES = 20 if b"a,a" in content else 5, 5000
    assert cause in declined(upload(owner, content, **options), status)
    assert not List.objects.exists()


def test_an_import_that_fails_or_is_killed_halfway_leaves_nothing(owner, monkeypatch):
    insert, failure = storing.insert_rows, OperationalError()

    def insert_then_fail(table, rows):
        if table.rows.exists():
            raise failure
        insert(table, rows)

    monkeypatch.setattr(storing, "BATCH", 1)
    monkeypatch.setattr(storing, "insert_rows", insert_then_fail)
    declined(upload(owner, CLEAN), 503)
    assert not List.objects.exists()
    failure = SystemExit()
    with pytest.raises(SystemExit):
        upload(owner, CLEAN)
    assert ok(owner.get("/api/lists"))["lists"] == []
    with time_machine.travel(timedelta(hours=7)):
        storing.clear_abandoned()
    assert not Row.objects.exists()


def test_an_export_keeps_formulas_as_text_and_imports_back(owner):
    texts = ["=1+1", "+1", "-x", "@a", "'=b", 'a,"b"\nc', "日本"]
    columns = [
        column("text", label="=Text"),
        column("n", "number"),
        column("tags", "multiselect", "a, b", "-c"),
    ]
    rows = [{"text": text, "n": -1.5, "tags": ["-c", "a, b"]} for text in texts]
    table = Table(owner, *columns, rows=rows, title='Plan 12/2020: "日本"')
    exported = table.exported_rows()
    assert exported[:2] == [["'=Text", "N", "Tags"], ["'=1+1", "-1.5", '\'-c, "a, b"']]
    assert not [row for row in exported if row[0][0] in "=+-@"]
    assert Table.imported(owner, table.export(), types='{"tags": "multiselect"}').cells() == rows
    assert len(table.exported_rows("text.contains=1")) == 3
    assert "Plan%2012-2020" in owner.get(f"{table.url}/export")["Content-Disposition"]


WORDS = st.text('ab é日,;"\t\n|', max_size=8).map(lambda text: f"x{text}y")


@given(st.lists(st.tuples(WORDS, WORDS, st.integers(-(10**9), 10**9)), min_size=2), st.sampled_from(",;\t"))
def test_whatever_a_csv_writer_writes_is_read_back(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([("a", "b", "c"), *rows])
    assert [tuple(row.values()) for row in read(text.getvalue())[0]] == rows


@given(st.decimals(-(10**11), 10**11, places=2))
def test_a_number_reads_the_same_in_both_conventions(number):
    english = f"{number:,}"
    assert read_number(english, ".") == read_number(english.translate({44: 46, 46: 44}), ",") == float(number)


@settings(max_examples=300)
@given(st.text('a1 0,;"\n.-/:e$(', max_size=40))
def test_any_text_is_read_or_refused_clearly(text):
    try:
        table = read_table(text.encode(), Choices())
    except AppError as error:
        message = error.message
    else:
        message = "The file is empty"
        for row in table.rows():
            assert all(
                each.checked(row[each.key]) == row[each.key] for each in table.columns if each.key in row
            )
    assert message == "The file is empty"


def test_serial_numbers_become_dates_when_asked():
    assert read("due\n45366\n", types={"due": "date"})[0] == [{"due": "2024-03-15"}]
    assert read("due\n45366.5\n", types={"due": "datetime"})[0] == [{"due": "2024-03-15T12:00:00.000Z"}]


def test_a_type_that_is_asked_for_says_what_it_alters():
    rows, notes = read("a,b\n1.10,us\n1.1,US\n", types={"a": "number", "b": "select"})
    assert rows == [{"a": 1.1, "b": "us"}, {"a": 1.1, "b": "US"}]
    assert "'1.10' in row 2 becomes 1.1" in notes


@given(st.lists(st.from_regex(r"[1-9]\d?\.[1-9]0{0,2}", fullmatch=True).filter(str.isascii), min_size=1))
def test_cells_that_differ_are_stored_as_values_that_differ(cells):
    rows, _ = read("name,a\n" + "".join(f"x,{cell}\n" for cell in cells))
    assert len({row["a"] for row in rows}) == len(set(cells))


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3\n4,5,6\n",
        "1,2,3\n",
        "Ann,1990\nBob,1985\n",
        "Ann,007\nBob,012\n",
        "Ann,yes\nBob,no\n",
        "Ann,Open\nBob,Shut\nCy,Open\n",
        "Ann,5\nBob,n/a\nCy,7\n",
        "Ann,n/a,5\nBob,1,6\n",
        "1\n2,Bob,x\n3,Cy,y\n4,Di,z\n",
    ],
)
def test_a_first_row_of_values_is_not_taken_for_the_header(text):
    rows, notes = read(text)
    assert [",".join(map(as_text, row.values())) for row in rows] == (
        text.replace("yes", "true").replace("no", "false").splitlines()
    )
    assert "no header" in notes


@given(st.integers(1, 4).flatmap(lambda n: st.lists(st.tuples(*[st.integers(0, 1899)] * n), min_size=1)))
def test_a_table_of_numbers_keeps_every_row(rows):
    text = "".join(";".join(map(str, row)) + "\n" for row in rows)
    assert [tuple(row.values()) for row in read(text)[0]] == rows


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (",a,b\nx,n/a,n/a\ny,1,2\nz,3,4\n", {"column_1": "x", "a": "n/a", "b": "n/a"}),
        ("a,b\nAnn,5\n\nBob,some\nCy,7\n", {"a": "Ann", "b": "5"}),
        ("Name,Sum,1,2\nAnn,3,1,2\n", {"name": "Ann", "sum": 3, "1": 1, "2": 2}),
        ("Stock\nName, Count\nNails, 5\n", {"name": "Nails", "count": 5}),
        ("Stock\n\nName, Place\nNails, Shed\n", {"name": "Nails", "place": "Shed"}),
    ],
)
def test_the_header_is_found_beside_rows_that_resemble_one(text, first):
    assert read(text)[0][0] == first


@pytest.mark.parametrize(
    "cells",
    [
        ["Smith, John"],
        ["Smith, John", "Doe, Jane", "Cher"],
        ["12 Main St, Dover, 19901", "5 Oak Ave, Salem, 97301"],
        ["red; blue", "green; red"],
        ["a,b", "c", "d,e,f"],
    ],
)
def test_punctuation_under_a_single_heading_splits_nothing(cells):
    rows, notes = read("\n".join(["Name", *cells]))
    assert rows == [{"name": cell} for cell in cells]
    assert "one column" in notes


def test_the_delimiter_can_be_chosen(owner):
    text = "Staff\nName, Place\nAnn, Leeds\n"
    assert Table.imported(owner, text, delimiter="comma").cells() == [{"name": "Ann", "place": "Leeds"}]
    assert Table.imported(owner, "a,b\nc,d\n", delimiter="none").cells() == [{"a_b": "c,d"}]


def test_a_code_page_is_guessed_aloud_and_can_be_chosen(owner):
    raw = "Name\nŁukasz\n".encode("cp1250")
    table = Table.imported(owner, raw)
    assert table.values("name") == ["Łukasz"]
    assert "read as cp1250" in table.warnings
    assert Table.imported(owner, raw, encoding="cp1252").values("name") == ["£ukasz"]
