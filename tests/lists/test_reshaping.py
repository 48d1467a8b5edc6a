import pytest

from tests.support.lists import Table, column
from tests.support.people import ok


def test_removing_a_column_says_what_would_be_lost_and_waits_for_consent(owner):
    table = Table(owner, column("a"), column("b"), column("unused"), rows=[{"a": "1", "b": "x"}, {"a": "2"}])
    refusal = ok(table.reshape(column("a"), title="Changed"), 409)
    assert refusal["losses"] == [{"key": "b", "label": "B", "count": 1, "examples": ["x"]}]
    assert "1 value in column 'B'" in refusal["error"]
    assert (table.values("b"), table.read()["title"]) == (["x", None], "Things")
    ok(table.reshape(column("a"), allowLoss=True))
    ok(table.reshape(column("a"), column("b")))
    assert table.cells() == [{"a": "1"}, {"a": "2"}]


def test_renaming_adding_and_reordering_lose_nothing(owner):
    table = Table(owner, column("a"), column("b"), rows=[{"a": "1", "b": "2"}])
    ok(table.reshape(column("b", label="Second"), {"label": "Größe (cm)", "type": "number"}, column("a")))
    assert list(table.types()) == ["b", "große_cm", "a"]
    assert table.cells() == [{"a": "1", "b": "2"}]


@pytest.mark.parametrize(
    ("old", "values", "new", "converted", "lost"),
    [
        (("text",), ["1,5", "1.234", "n/a", "007"], ("number",), [1.5, 1234, None, None], 2),
        (("text",), ["25/03/2024", "01/02/2024"], ("date",), ["2024-03-25", "2024-02-01"], 0),
        (("text",), ["01/02/2024"], ("date",), [None], 1),
        (("text",), ["b", "a", "b"], ("select",), ["b", "a", "b"], 0),
        (("text",), ["a, b"], ("multiselect",), [["a", "b"]], 0),
        (("text",), ["a", "b"], ("select", "a"), ["a", None], 1),
        (("text",), ["yes", "0"], ("boolean",), [True, False], 0),
        (("text",), ["1.10", "1.1"], ("number",), [1.1, 1.1], 1),
        (("text",), ["1.10", "2.25"], ("number",), [1.1, 2.25], 0),
        (("text",), ["555.0100"], ("number",), [555.01], 1),
        (("select", "NO"), ["NO", "NO"], ("boolean",), [False, False], 2),
        (("text",), ["us", "US"], ("select",), ["us", "US"], 0),
        (("text",), ["Before 5 May 2024"], ("date",), [None], 1),
        (("text",), ["2024-01-01T10:00:00.1234Z"], ("datetime",), ["2024-01-01T10:00:00.123Z"], 1),
        (("number",), [1.5, 0], ("text",), ["1.5", "0"], 0),
        (("number",), [1, 0, 2], ("boolean",), [True, False, None], 1),
        (
            ("datetime",),
            ["2024-01-01T00:00Z", "2024-01-02T10:00Z"],
            ("date",),
            ["2024-01-01", "2024-01-02"],
            1,
        ),
        (("date",), ["2024-01-01"], ("datetime",), ["2024-01-01T00:00:00.000Z"], 0),
        (("select", "a", "b"), ["a", "b"], ("select", "b"), [None, "b"], 1),
        (("select", "a, b"), ["a, b"], ("multiselect",), [["a, b"]], 0),
        (("multiselect", "a", "b"), [["a"], ["b", "a"]], ("select",), ["a", "b"], 1),
        (("multiselect", "a", "b"), [["b", "a"]], ("textarea",), ["b, a"], 0),
    ],
)
def test_a_new_type_converts_what_it_can_and_counts_the_rest(owner, old, values, new, converted, lost):
    table = Table(owner, column("a", *old), rows=[{"a": value} for value in values])
    if lost:
        assert ok(table.reshape(column("a", *new)), 409)["losses"][0]["count"] == lost
        assert table.types() == {"a": old[0]}
    ok(table.reshape(column("a", *new), allowLoss=bool(lost)))
    assert repr(table.values("a")) == repr(converted)


def test_a_renamed_option_keeps_its_rows(owner):
    table = Table(owner, column("a", "multiselect", "x", "y"), rows=[{"a": ["x"]}, {"a": ["y", "x"]}])
    ok(table.reshape(column("a", "multiselect", "y", "z", renamed={"x": "y", "y": "z"})))
    assert table.values("a") == [["y"], ["z", "y"]]
