import io
import re
import zipfile
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import MAC_EPOCH
from openpyxl.worksheet.hyperlink import Hyperlink

from tests.support.lists import Table, read, upload, workbook
from tests.support.people import declined
from tests.support.zips import zipped

ACCOUNTING = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'
TELEPHONE = r"[<=9999999]###\-####;\(###\)\ ###\-####"
SHEET = "xl/worksheets/sheet1.xml"


def formatted(*cells):
    """A workbook whose column "A" has these values, each in its format."""

    def style(book):
        for row, (_, code) in enumerate(cells, start=2):
            book.active.cell(row, 2).number_format = code

    return workbook([["Name", "A"], *(["x", value] for value, _ in cells)], change=style)


def rewritten(raw, change):
    """`change` is given each part's name and text, and returns both."""
    with zipfile.ZipFile(io.BytesIO(raw)) as book:
        return zipped(dict(change(name, book.read(name).decode()) for name in book.namelist()))


def replaced(raw, pattern, replacement):
    return rewritten(raw, lambda name, xml: (name, re.sub(pattern, replacement, xml)))


def values(raw, **choices):
    return [row.get("a") for row in read(raw, **choices)[0]]


@pytest.mark.parametrize(
    ("value", "code", "stored", "label"),
    [
        (12.5, '0.0" %"', 12.5, "A (%)"),
        (12.5, r"0.0\%", 12.5, "A (%)"),
        (12.5, "0.0_%", 12.5, "A"),
        (-0.125, "0.0%;[Red](0.0%)", -12.5, "A (%)"),
        (1234.567, '"$"#,##0', 1234.567, "A ($)"),
        (-5, ACCOUNTING, -5, "A ($)"),
        (0, ACCOUNTING, 0, "A ($)"),
        (-100.5, r"#,##0.00\ [$€-407];\-#,##0.00\ [$€-407]", -100.5, "A (€)"),
        (100, "[$CHF-807] #,##0.00", 100, "A (CHF)"),
        (100, "[$-407]#,##0", 100, "A"),
        (3, '0 "days"', 3, "A (days)"),
        (1234567, '"$"0.0,,"M"', 1234567, "A ($)"),
        (1234567, r"#\ ###\ ##0", 1234567, "A"),
        (12345678, r"[>=10000000]##\,##\,##\,##0;##,##0", 12345678, "A"),
        (-5, "0;[Red]0", -5, "A"),
        (5, ";;;", 5, "A"),
        (1.5, "# ?/?", 1.5, "A"),
        (12345, "0.00E+00", 12345, "A"),
        (7.5, "000", 7.5, "A"),
        (12345678, "000-00-0000", "012-34-5678", "A"),
        (21341234, r"00000\-0000", "02134-1234", "A"),
        (201124, "00-00-00", "20-11-24", "A"),
        (5550100, TELEPHONE, "555-0100", "A"),
        (2125550100, TELEPHONE, "(212) 555-0100", "A"),
        (612345678, '0#" "##" "##" "##" "##', "06 12 34 56 78", "A"),
        (1234567890, r"000\.000\.000\-00", "012.345.678-90", "A"),
        (42, '"INV-"0000', "INV-0042", "A"),
        (2, '[=1]"Low";[=2]"High";General', "High", "A"),
        ("Lee", '"Dr. "@', "Dr. Lee", "A"),
        (45352, '[$-411]ggge"年"m"月"d"日"', "2024-03-01", "A"),
        (45352, "[$-D07041E]วว/ดด/ปปปป", "2024-03-01", "A"),
        (45352, "d/m/yy;@", "2024-03-01", "A"),
        (45352.5, "dd.mm.yyyy hh:mm:ss.000", "2024-03-01T12:00:00.000Z", "A"),
        (99_999_999, "yyyy-mm-dd", 99_999_999, "A"),
        (0.4375, "h:mm AM/PM", "10:30:00", "A"),
        (1.5, "[h]:mm", "36:00:00", "A"),
        (1.25, "h:mm", "30:00:00", "A"),
        (-0.25, "[h]:mm;-[h]:mm", "-6:00:00", "A"),
        (0.001, "[mm]:ss.0", "0:01:26.4", "A"),
    ],
)
def test_a_number_means_what_its_format_shows_and_loses_no_digit(owner, value, code, stored, label):
    table = Table.imported(owner, formatted((value, code)))
    assert (table.values("a"), table.read()["schema"]["fields"][1]["label"]) == ([stored], label)


def test_currencies_that_differ_are_kept_as_from_csv():
    raw = formatted((100, '"$"#,##0'), (100, "[$€-407]#,##0"), (100, "[$¥-411]#,##0"))
    assert values(raw) == values("Name,A\nx,$100\nx,€100\nx,¥100\n") == ["$100", "€100", "¥100"]
    rows, notes = read(raw, types={"a": "number"})
    assert [row["a"] for row in rows] == [100] * 3
    assert "'$100' in row 2 becomes 100" in notes


def test_a_text_that_differs_from_a_number_only_by_its_zeros_keeps_the_column_text():
    assert values(formatted((1.1, "General"), ("1.10", "@"))) == ["1.1", "1.10"]


def test_a_word_that_stands_for_the_sign_is_kept():
    code = '0.00" CR";0.00" DR"'
    assert values(formatted((5, code), (-5, code))) == ["5 CR", "5 DR"]


def test_numbers_shown_in_thousands_are_read_in_full_with_a_warning():
    rows, notes = read(formatted((1234567, "#,##0,")))
    assert rows[0]["a"] == 1234567
    assert "thousands or millions were read in full (first in B2)" in notes


@pytest.mark.parametrize(
    ("numbers", "value", "stored"),
    [
        ([14, 27, 28, 29, 30, 31, 34, 35, 36, *range(50, 59), 71, 72, 73, 74, 77, 81], 45352, "2024-03-01"),
        ([20, 32, 33, 34, 55, 75, 76], 0.5, "12:00:00"),
        ([46, 79], 1.5, "36:00:00"),
        ([9, 67, 68], 0.5, 50),
        ([44, 59, 62], -5, -5),
    ],
)
def test_formats_that_a_file_gives_only_by_number_are_known(numbers, value, stored):
    raw = formatted((value, "0.00"))
    for number in numbers:
        assert values(replaced(raw, 'numFmtId="2"', f'numFmtId="{number}"')) == [stored], number


@settings(max_examples=20)
@given(st.lists(st.dates(date(1904, 1, 1), date(9999, 12, 31)), min_size=1), st.booleans(), st.booleans())
def test_dates_are_read_back_from_either_epoch_and_spelled_out(days, from_1904, spelled_out):
    def configure(book):
        book.epoch, book.iso_dates = MAC_EPOCH if from_1904 else book.epoch, spelled_out

    raw = workbook([["A"], *([day] for day in days)], change=configure)
    assert values(raw) == [day.isoformat() for day in days]


@settings(max_examples=30)
@given(st.lists(st.integers(0, 10**9 - 1), min_size=1), st.sampled_from(["000-00-0000", "00000-0000"]))
def test_a_code_keeps_its_zeros_and_marks(numbers, code):
    expected = [code.replace("0", "{}").format(*f"{number:09}") for number in numbers]
    assert values(formatted(*((number, code) for number in numbers))) == expected


PIECES = [
    "0",
    "#",
    "?",
    ",",
    ".",
    ";",
    "-",
    " ",
    "(",
    ")",
    "$",
    '"k%"',
    r"\%",
    "_%",
    "* ",
    "[Red]",
    "[>5]",
    "@",
]


@settings(max_examples=60)
@given(st.decimals(-(10**9), 10**9, places=3), st.lists(st.lists(st.sampled_from(PIECES)), min_size=1))
def test_no_format_without_a_percent_sign_changes_a_number(number, codes):
    raw = formatted(*((float(number), "".join(code) or "0") for code in codes))
    assert {Decimal(str(value)) for value in values(raw, types={"a": "number"})} == {number}


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.floats(-1e300, 1e300), st.text('0#?,.;%E+-/"\\_*[]<=$@ymdhs', min_size=1)), min_size=1
    )
)
def test_any_format_gives_every_cell_a_value(cells):
    found = values(formatted(*cells), types={"a": "text"}, header=1)
    assert len(found) == len(cells)
    assert all(found)


def test_a_links_address_is_kept_beside_its_words(owner):
    def link(book):
        sheet = book.active
        sheet["A1"].hyperlink = "https://example.org/about"
        sheet["A2"].hyperlink = "https://example.org/a?b=1&c=2"
        sheet["A3"].hyperlink = Hyperlink("A3", target="https://example.org/guide", location="winter")
        sheet["A4"].hyperlink = Hyperlink("A4", location="Sheet!B2")
        sheet["B2"].hyperlink = "mailto:ann@example.org"

    rows = [["Site", "Mail"], ["Open", "ann@example.org"], ["Guide"], ["Top"]]
    table = Table.imported(owner, workbook(rows, change=link))
    assert table.types() == {"site": "text", "site_link": "url", "mail": "email"}
    assert table.values("site") == ["Open", "Guide", "Top"]
    assert table.values("site_link") == [
        "https://example.org/a?b=1&c=2",
        "https://example.org/guide#winter",
        None,
    ]
    assert table.read()["description"] == "Site: https://example.org/about"
    assert "addresses are in 'Site (link)'" in table.warnings
    assert "places in the workbook were left out (first in A4)" in table.warnings


def test_an_address_follows_its_words_where_there_is_no_room_for_a_column(settings):
    settings.MAX_LIST_COLUMNS = 1
    assert values(workbook([["A"], ['=HYPERLINK("https://example.org","Open")']])) == [
        "Open (https://example.org)"
    ]


@pytest.mark.parametrize(
    ("formula", "address"),
    [
        ('HYPERLINK("https://example.org/a,b","Open")', "https://example.org/a,b"),
        ('HYPERLINK("https://example.org/" & $A$2, "Open")', "https://example.org/7"),
        ('HYPERLINK(CONCATENATE("https://example.org/",A2,"/x"),"Open")', "https://example.org/7/x"),
    ],
)
def test_a_hyperlink_formula_gives_its_address(formula, address):
    unsaved = workbook([["Id", "A"], [7, f"={formula}"]])
    saved = replaced(unsaved, r"><f>(.*)</f><v ?/>", r' t="str"><f>\1</f><v>Open</v>')
    assert read(saved)[0] == read(unsaved)[0] == [{"id": 7, "a": "Open", "a_link": address}]


def test_a_formula_that_is_filled_down_links_each_row_and_an_unknown_one_is_kept():
    formulas = [
        '<f t="shared" si="0" ref="B2:B3">HYPERLINK("https://example.org/"&amp;A2,"Open")</f>',
        '<f t="shared" si="0"/>',
        '<f>HYPERLINK(LOWER(A4),"Open")</f>',
    ]
    raw = workbook([["Id", "A"], *([number, "=1"] for number in (7, 8, 9))])
    rows, notes = read(replaced(raw, r"><f>1</f><v ?/>", lambda _: f' t="str">{formulas.pop(0)}<v>Open</v>'))
    assert [row["a_link"] for row in rows] == [
        "https://example.org/7",
        "https://example.org/8",
        '=HYPERLINK(LOWER(A4),"Open")',
    ]
    assert "worked out by a formula" in notes


def strict(name, xml):
    for old, new in [
        ("spreadsheetml/2006/main", "spreadsheetml/main"),
        ("officeDocument/2006/relationships", "officeDocument/relationships"),
    ]:
        xml = xml.replace(f"http://schemas.openxmlformats.org/{old}", f"http://purl.oclc.org/ooxml/{new}")
    return name, xml


def renamed(name, xml):
    def rename(text):
        for old, new in [("xl/", "book/"), ("workbook.xml", "main.xml"), ("styles.xml", "looks.xml")]:
            text = text.replace(old, new)
        return text

    return rename(name), rename(xml)


def prefixed(name, xml):
    return name, re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=") if name == SHEET else xml


def in_capitals(name, xml):
    return name.replace("sheet1", "Sheet1"), xml


@pytest.mark.parametrize("change", [strict, renamed, prefixed, in_capitals])
def test_a_workbook_is_the_same_however_its_parts_are_named(change):
    def link(book):
        book.active["A2"].hyperlink = "https://example.org"

    raw = workbook([["Name", "Due"], ["Zoë", datetime(2024, 3, 1)]], change=link)  # noqa: DTZ001
    assert read(rewritten(raw, change))[0] == [
        {"name": "Zoë", "name_link": "https://example.org", "due": "2024-03-01"}
    ]


def test_rich_text_is_joined_without_its_phonetic_readings():
    runs = '<r><t>山</t></r><r><rPr><b/></rPr><t>田</t></r><rPh sb="0" eb="2"><t>ヤマダ</t></rPh>'
    assert values(replaced(workbook([["A"], ["word"]]), "<t>word</t>", runs)) == ["山田"]


@pytest.mark.parametrize(
    ("pattern", "replacement", "status", "cause"),
    [
        ("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet', 400, "damaged"),
        ('<row r="2"', '<row r="2000000"', 400, "past the last"),
        ("sheet1.xml", "gone.xml", 400, "missing"),
        ("</sheetData>", "</sheetData>" + '<mergeCell ref="A1:A9"/>' * 200, 413, "cells"),
    ],
    ids=["entities", "rows", "part", "ranges"],
)
def test_a_bad_workbook_is_refused_with_its_cause(owner, settings, pattern, replacement, status, cause):
    settings.MAX_LIST_ROWS = 5
    assert cause in declined(upload(owner, replaced(workbook([["A"], [1]]), pattern, replacement)), status)
