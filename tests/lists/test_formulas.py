from datetime import UTC, datetime

import pytest
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.errors import Invalid
from apps.lists import tasks
from apps.lists.computing import checking, filling
from apps.lists.formulas.evaluation import evaluate
from apps.lists.formulas.functions import FUNCTIONS
from apps.lists.formulas.inference import result_type
from apps.lists.formulas.parsing import parse
from apps.lists.models import List
from tests.support.lists import Table, column
from tests.support.people import ok
from tests.support.related_lists import (
    added,
    cells,
    changed,
    extend,
    field,
    formula,
    garden,
    put,
    seen_by,
    without,
)

CELLS = {
    "price": ("number", 2.5),
    "qty": ("number", 4),
    "none": ("number", None),
    "done": ("boolean", None),
    "first name": ("text", "=1+1"),
    "note": ("text", None),
    "due": ("date", "2025-01-31"),
    "never": ("date", None),
    "at": ("datetime", "2025-01-31T22:30:00.000Z"),
    "bad": ("number", {"error": "#DIV/0!"}),
    "()": ("date", "2025-02-03"),
}


def run(text):
    parsed, types = parse(text), {key: kind for key, (kind, _) in CELLS.items()}
    result = result_type(parsed, types)
    return result, evaluate(parsed, types, result, UTC, [[CELLS[key][1] for key in parsed.keys]])[0]


@pytest.mark.parametrize(
    ("text", "result", "value"),
    [
        ("IF([done], 0, [price] * [qty])", "number", 10),
        ("=0.1 + 0.2", "number", 0.3),
        ("[none] + 1", "number", 1),
        ("average([price], [none])", "number", 2.5),
        ('IF([qty] > 9, [qty], "")', "number", None),
        ("IF([qty] > 9, [qty])", "number", None),
        ('IF([qty] > 1, [qty], "few")', "text", "4"),
        ('[first name] & " [qty] {0} "" TODAY()"', "text", '=1+1 [qty] {0} " TODAY()'),
        ('UPPER([note]) & lower([qty]) & PROPER("élan")', "text", "4Élan"),
        ("UPPER([bad])", "text", {"error": "#DIV/0!"}),
        ('LOWER("É") = "é"', "boolean", True),
        ('[note] = ""', "boolean", True),
        ("AND([due] < TODAY(), NOT([done]))", "boolean", True),
        ("today() - [due]", "number", 3),
        ("[due] + 29", "date", "2025-03-01"),
        ("[never] + 7", "date", None),
        ("MAX([due], [never])", "date", "2025-01-31"),
        ("[at] + 1/12", "datetime", "2025-02-01T00:30:00.000Z"),
        ("[due] + 1e9", "date", {"error": "#NUM!"}),
        ("[price] / [none]", "number", {"error": "#DIV/0!"}),
        ("[bad] + 1", "number", {"error": "#DIV/0!"}),
        ("IFERROR([bad], -1)", "number", -1),
        ("[first name] * 2", "number", {"error": "#VALUE!"}),
        ("1e308 * 10", "number", {"error": "#NUM!"}),
        ('REPT("ab", 16000) & REPT("ab", 16000)', "text", {"error": "#VALUE!"}),
    ],
)
def test_results(text, result, value):
    assert run(text) == (result, value)


#: Each function, with what Excel gives.
CALLS = {
    'IF(1, "a", "b")': "a",
    'IFS(0, "a", 1, "b")': "b",
    'SWITCH(2, 1, "a", 2, "b", "c")': "b",
    "IFERROR(1/0, 2)": 2,
    "AND(1, 0)": False,
    "OR(1, 0)": True,
    "XOR(1, 1)": False,
    "NOT(0)": True,
    "TRUE()": True,
    "FALSE()": False,
    "ISBLANK([never])": True,
    "ISERROR([bad])": True,
    "ISNUMBER([qty])": True,
    "ISTEXT([qty])": False,
    "ISEVEN(4)": True,
    "ISODD(4)": False,
    "SUM(1, 2)": 3,
    "PRODUCT(2, 3)": 6,
    "AVERAGE(1, 2)": 1.5,
    "MEDIAN(1, 9, 2)": 2,
    "MIN(3, 2)": 2,
    "MAX(3, 2)": 3,
    "COUNT([qty], [none])": 1,
    "COUNTA([qty], [note])": 1,
    "ABS(-2)": 2,
    "SIGN(-2)": -1,
    "INT(-2.5)": -3,
    "TRUNC(-2.5)": -2,
    "ROUND(2.345, 2)": 2.35,
    "ROUNDUP(2.1, 0)": 3,
    "ROUNDDOWN(2.9, 0)": 2,
    "CEILING(7, 5)": 10,
    "FLOOR(7, 5)": 5,
    "MOD(-1, 3)": 2,
    "POWER(2, 3)": 8,
    "SQRT(9)": 3,
    "EXP(0)": 1,
    "LN(1)": 0,
    "LOG(100)": 2,
    "PI()": 3.14159265358979,
    'CONCAT("a", 1)': "a1",
    'CONCATENATE("a", "b")': "ab",
    'TEXTJOIN("-", TRUE, "a", [note], "b")': "a-b",
    'LEN("né")': 2,
    'LEFT("été", 2)': "ét",
    'RIGHT("été")': "é",
    'MID("naïve", 3, 2)': "ïv",
    'UPPER("é")': "É",
    'LOWER("É")': "é",
    'PROPER("a b")': "A B",
    'TRIM(" a  b ")': "a b",
    'REPT("★", 3)': "★★★",
    'SUBSTITUTE("aba", "a", "c")': "cbc",
    'REPLACE("abc", 2, 1, "x")': "axc",
    'FIND("b", "éb")': 2,
    'SEARCH("B", "ab")': 2,
    'EXACT("a", "A")': False,
    'TEXT([due], "yyyy-mm")': "2025-01",
    'VALUE("1.5")': 1.5,
    "TODAY()": "2025-02-03",
    "DATE(2025, 14, 1)": "2026-02-01",
    "EDATE([due], 1)": "2025-02-28",
    "EOMONTH([due], 2)": "2025-03-31",
    "DAYS(TODAY(), [due])": 3,
    'DATEDIF(DATE(2000, 2, 1), [due], "Y")': 24,
    "NETWORKDAYS([due], TODAY())": 2,
    "YEAR([due])": 2025,
    "MONTH([due])": 1,
    "DAY([due])": 31,
    "WEEKDAY([due], 2)": 5,
    "ISOWEEKNUM([due])": 5,
    "HOUR([at])": 22,
    "MINUTE([at])": 30,
}


def test_every_function_that_is_offered_gives_what_excel_does():
    assert {text.partition("(")[0] for text in CALLS} == set(FUNCTIONS)
    assert {text: run(text)[1] for text in CALLS} == CALLS


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("[price] *", "a value or an operator is missing"),
        ("IF([done], 1", "brackets do not match"),
        ('"open', "quotation mark"),
        ("[cost] + 1", "no column 'cost'"),
        ("price * 2", "'price' means nothing here"),
        ("SUM(A1:A999999)", "means nothing here"),
        ("[it] + 1", "circle: It"),
        ('[name] != "=="', "write <> in place of !="),
        ("{Unit price} * 2", "square brackets"),
        ("SUM(SEQUENCE(9999, 9999))", "SEQUENCE is not among"),
        ("NOW()", "Use TODAY()"),
        ("SUM({1, 2})", "arrays"),
        ("ROUND([price])", "ROUND is written ROUND(number, decimals)"),
        ("1" + "+1" * 2500, "longer than 4,000"),
        ("(" * 200 + "1" + ")" * 200, "nested too deeply"),
        ('SUBSTITUTE([name], "a", [name])', "SUBSTITUTE could be too slow"),
        ('SEARCH("*a*b", [name])', "FIND is faster"),
    ],
    ids=lambda value: value[:20],
)
def test_a_formula_that_cannot_be_used_is_refused_by_name(owner, text, reason):
    table = Table(owner, column("name"), column("price", "number"), column("done", "boolean"))
    refusal = ok(extend(table, formula("it", text)), 400)["error"]
    assert "column 'It' (it)" in refusal
    assert reason in refusal


ATOMS = st.sampled_from(
    [*(f"[{key}]" for key in CELLS if key != "()"), "0", "-1", "1e300", "2.5", '"a"', '""', "TRUE", ""]
)
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds(
            "{}({})".format, st.sampled_from(list(FUNCTIONS)), st.lists(inner, max_size=4).map(",".join)
        )
        | st.builds("({}{}{})".format, inner, st.sampled_from([*"+-*/^&<=%: ,", "<>"]), inner)
    ),
    max_leaves=8,
)


@settings(max_examples=400)
@given(EXPRESSIONS)
def test_any_formula_is_refused_or_gives_a_value_of_its_type(text):
    try:
        result, value = run(text)
    except Invalid:
        return
    wanted = {"number": (int, float), "boolean": (bool,)}.get(result, (str,))
    assert value is None or type(value) in wanted or list(value) == ["error"]


def test_an_error_stays_in_its_cell_and_labels_stand_for_keys(owner):
    price = {"key": "p", "label": "Unit price", "type": "number"}
    table = Table(owner, price, formula("per", "10 / [unit price]"), rows=[{"p": 0}, {"p": 4, "per": 99}])
    assert table.values("per") == [{"error": "#DIV/0!"}, 2.5]
    assert (field(table, "per")["formula"], field(table, "per")["result"]) == ("10 / [p]", "number")
    assert table.values("p", "per.gt=1") == [4]


def test_a_formula_can_be_tried_first(owner):
    table = Table(owner, column("name"), column("qty", "number"), rows=[{"name": "Nails", "qty": 3}])
    tried = ok(owner.post(f"{table.url}/formula", {"formula": "[Qty] * 2"}))
    assert tried == {"result": "number", "samples": [{"title": "Nails", "value": 6}]}
    assert (
        "circle" in ok(owner.post(f"{table.url}/formula", {"formula": "[qty]", "key": "qty"}), 400)["error"]
    )
    assert len(ok(owner.get("/api/lists/formula-functions"))["functions"]) == len(CALLS)
    assert list(table.types()) == ["name", "qty"]


def test_a_formula_becomes_a_plain_column_with_its_values(owner):
    table = Table(owner, column("qty", "number"), formula("twice", "[qty] * 2"), rows=[{"qty": 3}])
    ok(changed(table, "twice", {"type": "number"}))
    ok(put(table, table.rows()[0]["id"], qty=5))
    assert table.cells() == [{"qty": 5, "twice": 6}]
    assert ok(changed(table, "qty", {"type": "formula", "formula": "1"}), 409)["losses"][0]["count"] == 1


def test_today_is_kept_current_in_the_formulas_own_zone(owner, monkeypatch):
    def at(*moment):
        monkeypatch.setattr(timezone, "now", lambda: datetime(*moment, tzinfo=UTC))
        tasks.fill_due_columns()

    table = Table(owner, column("due", "date"), rows=[{"due": "2025-03-01"}])
    at(2025, 3, 1, 12)
    ok(
        extend(
            table,
            formula("late", "[due] < TODAY()"),
            formula("says", 'IF([late], "Late", "")'),
            timeZone="Asia/Tokyo",
        )
    )
    at(2025, 3, 1, 14, 59)
    assert table.values("says") == [None]
    at(2025, 3, 1, 15, 1)
    assert table.values("says") == ["Late"]
    assert filling.due() == []


def test_created_and_updated_times(owner, monkeypatch):
    table = Table(owner, column("name"), column("made", "createdTime"), column("touched", "updatedTime"))
    row_id = added(table, name="Nails")
    first = cells(table, row_id)
    assert first["made"] == first["touched"] == table.rows()[0]["createdAt"]
    monkeypatch.setattr(timezone, "now", lambda: datetime(2020, 1, 2, tzinfo=UTC))
    assert ok(put(table, row_id, name="Nails"))["data"]["rowData"] == first
    ok(put(table, row_id, name="Screws", made="2001-01-01T00:00:00Z"))
    assert cells(table, row_id) == {
        "name": "Screws",
        "made": first["made"],
        "touched": "2020-01-02T00:00:00.000Z",
    }


@pytest.fixture
def short_turns(monkeypatch):
    monkeypatch.setattr(filling, "TURN_SECONDS", 0)
    monkeypatch.setattr(filling, "FIRST_STEP", 1)


def test_a_long_list_is_filled_in_turns_and_can_be_edited_meanwhile(owner, short_turns):
    table = Table(owner, column("qty", "number"), rows=[{"qty": n} for n in range(4)])
    reply = ok(extend(table, formula("twice", "[qty] * 2"), background=True))["data"]
    assert reply["computing"] == {"keys": ["twice"], "done": 1, "total": 4}
    assert ok(put(table, table.rows()[3]["id"], qty=10))["data"]["rowData"]["twice"] == 20
    assert "still being computed" in ok(changed(table, "twice", {"type": "number"}), 409)["error"]

    tasks.fill_due_columns()
    assert table.values("twice") == [0, 2, 4, 20]
    assert table.read()["computing"] is None
    assert ok(extend(table, formula("more", "[twice] + 1")))["data"]["computing"] is None
    assert table.values("more") == [1, 3, 5, 21]
    assert list(checking.problems()) == []


def test_old_values_from_a_closed_list_stay_withheld_until_they_are_overwritten(owner, teammate, short_turns):
    g = garden(owner)
    ok(
        owner.post(
            "/api/access", {"thing": f"/list/{g.tasks.id}", "email": teammate.user.email, "role": "editor"}
        )
    )
    theirs = seen_by(teammate, g.tasks)
    ok(without(theirs, "total", allowLoss=True, background=True))
    assert List.objects.get(pk=g.tasks.id).unfinished
    assert theirs.values("share") == [None] * 3
    tasks.fill_due_columns()
    assert theirs.values("share") == [{"error": "#REF!"}] * 3
