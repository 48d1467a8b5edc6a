"""Works out from a formula alone the type of its result, and the most work that one row can take."""

from collections.abc import Mapping
from typing import NamedTuple

from apps.core.errors import Invalid
from apps.lists.columns import DATES
from apps.lists.formulas.functions import CHOSEN, FUNCTIONS
from apps.lists.formulas.parsing import COMPARISONS, Formula, Node, children_of

#: As in Excel. A longer text is an error, going in or coming out.
LONGEST_TEXT = 32_767
LONGEST_NUMBER = 30
#: In characters copied, which is some tens of milliseconds.
MOST_WORK = 20_000_000
#: The library counts day by day.
NETWORKDAYS_WORK = 4_000_000
#: The type of "", and of what is left out. It goes with any other.
BLANK = ""


class Shape(NamedTuple):
    type: str
    #: The most characters that it can have as text.
    size: int = LONGEST_NUMBER


def result_type(formula: Formula, inputs: Mapping[str, str]) -> str:
    """`inputs` has each key's type: number, text, boolean, date or datetime."""
    return _Survey(formula, inputs).shape(formula.tree).type or "text"


class _Survey:
    def __init__(self, formula: Formula, inputs: Mapping[str, str]) -> None:
        self.formula, self.inputs, self.work = formula, inputs, 0

    def shape(self, node: Node) -> Shape:
        parts = [self.shape(child) for child in children_of(node)]
        match node:
            case {"node_type": "Reference"}:
                kind = self.inputs[self.formula.key_of(node)]
                return Shape(kind, LONGEST_TEXT if kind == "text" else LONGEST_NUMBER)
            case {"node_type": "Function"}:
                name = node["name"].upper()
                shape = self._call(name, node["args"], parts)
            case {"operator": name}:
                shape = _operation(name, parts)
            case _:
                return _literal(node.get("value"))
        self._spend(shape.size, name)
        return shape

    def _spend(self, work: int, name: str) -> None:
        self.work += work
        if self.work > MOST_WORK:
            advice = " FIND is faster." if name == "SEARCH" else ""
            raise Invalid(f"{name} could be too slow, used as it is here.{advice} Split it over two columns")

    def _call(self, name: str, arguments: list[Node], parts: list[Shape]) -> Shape:
        result = FUNCTIONS[name].result
        if name == "NETWORKDAYS":
            self._spend(NETWORKDAYS_WORK, name)
        if name == "SEARCH":
            self._spend(_search_work(arguments[0], *parts[:2]), name)
        if result == CHOSEN:
            return _one_of(name, _choices(name, parts))
        return Shape(result, _text_size(name, arguments, parts) if result == "text" else LONGEST_NUMBER)


def _literal(value: object) -> Shape:
    if isinstance(value, str) or value is None:
        return Shape("text" if value else BLANK, len(value or ""))
    return Shape("boolean" if isinstance(value, bool) else "number")


def _operation(operator: str, parts: list[Shape]) -> Shape:
    if operator == "&":
        return Shape("text", sum(part.size for part in parts))
    if operator in COMPARISONS:
        return Shape("boolean")
    if len(parts) == 1:
        return parts[0] if operator == "+" else Shape("number")
    dates = [part for part in parts if part.type in DATES]
    moves_date = len(dates) == 1 and (operator == "+" or (operator == "-" and parts[0].type in DATES))
    return dates[0] if moves_date else Shape("number")


def _choices(name: str, parts: list[Shape]) -> list[Shape]:
    match name:
        case "IF":
            return parts[1:]
        case "IFS":
            return parts[1::2]
        case "SWITCH":
            return parts[2::2] + (parts[-1:] if len(parts) % 2 == 0 else [])
    return parts


def _one_of(name: str, choices: list[Shape]) -> Shape:
    types = {choice.type for choice in choices} - {BLANK}
    if name in ("MIN", "MAX"):
        types = {kind if kind in DATES else "number" for kind in types}
    if types == set(DATES):
        types = {"datetime"}
    elif len(types) > 1 and types <= {"number", *DATES}:
        types = {"number"}
    size = max(choice.size for choice in choices)
    return Shape("text", size) if len(types) > 1 else Shape(next(iter(types), BLANK), size)


def _text_size(name: str, arguments: list[Node], parts: list[Shape]) -> int:
    match name:
        case "SUBSTITUTE":
            shortest_old = parts[1].size if isinstance(arguments[1].get("value"), str) else 1
            return max(parts[0].size, parts[0].size * parts[2].size // max(shortest_old, 1))
        case "REPT" | "TEXTJOIN":
            return LONGEST_TEXT
    return sum(part.size for part in parts)


def _search_work(pattern: Node, wanted: Shape, text: Shape) -> int:
    """With a wildcard, each place in the text is tried against the rest of it."""
    is_plain = isinstance(pattern.get("value"), str) and "*" not in pattern["value"]
    return text.size * (wanted.size if is_plain else text.size)
