"""Runs a formula over rows: each row's cells become a row of a sheet, and the results become cells again."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import Any

from apps.core.api.fields import timestamp
from apps.lists.columns import DATES, LARGEST_INTEGER, as_text
from apps.lists.formulas.inference import LONGEST_TEXT
from apps.lists.formulas.parsing import Formula

ERRORS = {"Div": "#DIV/0!", "Value": "#VALUE!", "Num": "#NUM!", "Na": "#N/A", "Ref": "#REF!"}
KINDS = {text: kind for kind, text in ERRORS.items()}
#: A spreadsheet's dates are days since this one.
EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001
#: An empty date counts as 0, so `[due] + 7` would be a day in 1900. What is below this comes of that.
FROM_NOTHING = 10_000
SHEET = "Rows"


def error(kind: str) -> dict[str, str]:
    return {"error": ERRORS.get(kind, ERRORS["Value"])}


def stored_number(number: float) -> Any:
    """To 15 digits, so that 0.1 + 0.2 is 0.3."""
    if not math.isfinite(rounded := float(f"{number:.15g}")):
        return error("Num")
    return int(rounded) if rounded.is_integer() and abs(rounded) <= LARGEST_INTEGER else rounded


def evaluate(
    formula: Formula, types: Mapping[str, str], result: str, zone: tzinfo, rows: Sequence[Sequence[Any]]
) -> list[Any]:
    """A row has the values of the formula's keys, in their order."""
    if not rows:
        return []
    kinds = [types[key] for key in formula.keys]
    book, place = _workbook(), len(kinds) + 1
    for name in formula.functions & CASES.keys():
        book.register_function(name, CASES[name], min_args=1, max_args=1, allow_override_builtin=True)
    if kinds:
        values = [[_input(*each, zone) for each in zip(row, kinds, strict=True)] for row in rows]
        book.set_values_batch(SHEET, 1, 1, values)
    template = "=" + "".join(map(_template_piece, formula.pieces))
    book.set_formulas_batch(SHEET, 1, place, [[template.format(n + 1)] for n in range(len(rows))])
    book.evaluate_all()
    dates = [index for index, kind in enumerate(kinds) if kind in DATES]
    return [
        _output(book.get_value(SHEET, number, place), result, zone, any(row[each] is None for each in dates))
        for number, row in enumerate(rows, start=1)
    ]


def _in_case(change: Callable[[str], str]) -> Callable[[Any], Any]:
    def changed(value: Any) -> Any:
        text = "" if value is None else value if isinstance(value, dict) else _text(value)
        return change(text) if isinstance(text, str) else text

    return changed


#: The library's own leave all but ASCII letters as they are.
CASES = {"UPPER": _in_case(str.upper), "LOWER": _in_case(str.lower)}


def _workbook() -> Any:
    import formualizer

    evaluation = formualizer.EvaluationConfig()
    evaluation.enable_parallel = False
    mode = formualizer.WorkbookMode.Ephemeral
    book = formualizer.Workbook(
        config=formualizer.WorkbookConfig(mode=mode, eval_config=evaluation, enable_changelog=False)
    )
    book.add_sheet(SHEET)
    book.set_temporal_egress("serial")
    return book


def _template_piece(piece: str | int) -> str:
    if isinstance(piece, str):
        return piece.replace("{", "{{").replace("}", "}}")
    first, last = divmod(piece, 26)
    return (chr(ord("A") + first - 1) if first else "") + chr(ord("A") + last) + "{0}"


def _input(value: Any, kind: str, zone: tzinfo) -> Any:
    match value:
        case None:
            return False if kind == "boolean" else None
        case {"error": text}:
            return {"type": "Error", "kind": KINDS.get(text, "Value")}
        case str() if kind in DATES:
            return _serial(value, zone)
        case str() if len(value) > LONGEST_TEXT:
            return {"type": "Error", "kind": "Value"}
        case int() if not isinstance(value, bool):
            return float(value)
    return value


def _serial(text: str, zone: tzinfo) -> Any:
    try:
        moment = datetime.fromisoformat(text)
        local = moment.astimezone(zone).replace(tzinfo=None) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return {"type": "Error", "kind": "Value"}
    return (local - EPOCH) / timedelta(days=1)


def _output(value: Any, result: str, zone: tzinfo, lacks_date: bool) -> Any:
    if isinstance(value, dict):
        return error(value.get("kind", ""))
    if value is None or value == "":
        return None
    if result == "text":
        return _text(value)
    if result == "boolean":
        return error("Value") if isinstance(value, str) else bool(value)
    if value is False:  # An IF with no third part.
        return None
    if not isinstance(value, int | float):
        return error("Value")
    if result in DATES:
        return None if lacks_date and abs(value) < FROM_NOTHING else _date(value, result, zone)
    return stored_number(value)


def _text(value: Any) -> Any:
    if isinstance(value, str):
        return value if len(value) <= LONGEST_TEXT else error("Value")
    if isinstance(value, bool):
        return str(value).upper()
    return as_text(stored_number(value))


def _date(serial: float, result: str, zone: tzinfo) -> Any:
    try:
        local = EPOCH + timedelta(milliseconds=round(serial * 86_400_000))
        if result == "date":
            return date.isoformat(local.date())
        return timestamp(local.replace(tzinfo=zone).astimezone(UTC))
    except (OverflowError, ValueError):
        return error("Num")
