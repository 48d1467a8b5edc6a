from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.lists.formats import formatted as shown
from apps.lists.importing.reading import Choices, read_table
from tests.lists.test_workbooks import ACCOUNTING, formatted
from tests.support.lists import upload
from tests.support.people import ok


def money(symbol, decimals):
    return {"style": "currency", "symbol": symbol, "decimals": decimals}


def column_of(raw):
    table = read_table(raw, Choices())
    return table.columns[1], [row["a"] for row in table.rows()]


def csv_of(cells):
    return "\n".join(["Name\tA", *(f"x\t{cell}" for cell in cells)]).encode()


@pytest.mark.parametrize(
    ("cells", "values", "form"),
    [
        (["$1,200.50", "($3.00)"], [1200.5, -3], money("$", 2)),
        (["$5.00", "$0.00"], [5, 0], money("$", 2)),
        (["$5", "$7.5"], [5, 7.5], money("$", 2)),
        (["$0.125", "$2"], [0.125, 2], money("$", 3)),
        (["¥1,200", "¥1,234,300"], [1200, 1234300], money("¥", 0)),
        (["1.234,50 €", "7,00 €"], [1234.5, 7], money("€", 2)),
        (["12.5%", "3%"], [12.5, 3], {"style": "unit", "symbol": "%"}),
        (["12.50%", "3.25%"], [12.5, 3.25], {"style": "unit", "symbol": "%", "decimals": 2}),
        (["1.50", "2.25"], [1.5, 2.25], {"style": "number", "decimals": 2}),
        (["1,234,567", "12"], [1234567, 12], {"style": "number"}),
        (["1.5", "2.5"], [1.5, 2.5], {}),
        (["1999.0", "2024.0"], [1999, 2024], {}),
        (["１．５０", "2.25"], [1.5, 2.25], {"style": "number", "decimals": 2}),
        (["1999", "2024"], [1999, 2024], {}),
        (["1.50e+3", "2.50e+3"], [1500, 2500], {}),
    ],
)
def test_a_text_files_signs_and_decimals_become_the_format(cells, values, form):
    column, stored = column_of(csv_of(cells))
    assert (stored, column.format) == (values, form)


@pytest.mark.parametrize(
    ("value", "code", "stored", "text"),
    [
        (0.125, "0.00%", 12.5, "12.50%"),
        (12.5, '0.0" %"', 12.5, "12.5%"),
        (1234.567, '"$"#,##0', 1234.567, "$1,235"),
        (-5, ACCOUNTING, -5, "-$5.00"),
        (100.5, r"#,##0.00\ [$€-407]", 100.5, "€100.50"),
        (100, "[$CHF-807] #,##0.00", 100, "CHF 100.00"),
        (3, '0.0 "kg"', 3, "3.0 kg"),
        (1234.5, "#,##0.000", 1234.5, "1,234.500"),
        (1234.5, "#,##0.##", 1234.5, "1,234.5"),
        (2024, "0", 2024, "2024"),
        (1234.5, "General", 1234.5, "1234.5"),
        (0.00012, "0.00E+00", 0.00012, "0.00012"),
        (1.75, "# ?/?", 1.75, "1.75"),
        (1234567, '"$"0.0,,"M"', 1234567, "$1,234,567"),
    ],
)
def test_a_workbooks_format_is_kept_and_so_is_every_digit(value, code, stored, text):
    column, [number] = column_of(formatted((value, code)))
    assert (number, shown(number, column.format)) == (stored, text)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=5),
    st.sampled_from([2, 4]),
    st.sampled_from(["${}", "£{}", "{}%", "{}"]),
)
def test_a_column_with_fixed_decimals_is_shown_as_it_was_written(numbers, decimals, pattern):
    amounts = [Decimal(number).scaleb(-decimals) for number in [123450, *numbers]]
    cells = ["-" * (each < 0) + pattern.format(f"{abs(each):,f}") for each in amounts]
    column, stored = column_of(csv_of(cells))
    assert [shown(number, column.format) for number in stored] == cells


def test_the_format_is_in_the_stored_list_whose_label_and_values_are_a_releases(owner):
    made = ok(upload(owner, csv_of(["12.5%", "3%"])), 201)["data"]
    field = made["schema"]["fields"][1]
    assert (field["label"], field["format"]) == ("A (%)", {"style": "unit", "symbol": "%"})
    assert ok(owner.get(f"/api/lists/{made['id']}/data"))["rows"][0]["rowData"]["a"] == 12.5
