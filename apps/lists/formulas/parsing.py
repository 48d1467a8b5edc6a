"""Reads a formula, and refuses all that is not columns, values, operators and named functions."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from apps.core.errors import Invalid
from apps.lists.columns import shown
from apps.lists.formulas.functions import FUNCTIONS

LONGEST = 4000
MOST_PARTS = 500
#: Stands among a formula's keys for `TODAY()`. No column can have it.
TODAY = "()"
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
OPERATORS = ("+", "-", "*", "/", "^", "&", "%", *COMPARISONS)
#: What other programs' formulas have, and what to write here.
HABITS = {
    "!=": "write <> in place of !=",
    "==": "write = in place of ==",
    r"&&|\|\|": "write AND(one, other) or OR(one, other)",
    r"\{\s*[^\W\d]|\bprop\s*\(": "a column goes in square brackets, like [Due date]",
}
_INPUT = re.compile(r'"(?:[^"]|"")*"|\[([^\[\]"]*)\]|(?<![\w.])(TODAY\s*\(\s*\))', re.IGNORECASE)
_PLACE = re.compile(r"\[c(\d+)\]")

Node = dict[str, Any]


@dataclass(frozen=True)
class Formula:
    #: Of the columns that it reads, each once.
    keys: tuple[str, ...]
    #: Its own text, and between that the places in `keys` of what is read there.
    pieces: tuple[str | int, ...]
    tree: Node
    #: Those that it calls, in capitals.
    functions: frozenset[str]

    def key_of(self, reference: Node) -> str:
        return self.keys[int(reference["reference"][2:-1])]


def keys_in(text: str) -> list[str]:
    """Also of one that does not parse."""
    return [key for match in _INPUT.finditer(text) if (key := _key(match)) is not None]


def with_keys(text: str, keys: dict[str, str]) -> str:
    """With other keys in place of some."""

    def replaced(match: re.Match[str]) -> str:
        return f"[{keys[key]}]" if (key := _key(match)) in keys else match[0]

    return _INPUT.sub(replaced, text)


def _key(match: re.Match[str]) -> str | None:
    return TODAY if match[2] else match[1]


@lru_cache(maxsize=512)
def parse(text: str) -> Formula:
    if len(text) > LONGEST:
        raise Invalid(f"it is longer than {LONGEST:,} characters")
    text = text.strip().removeprefix("=")
    if not text.strip():
        raise Invalid("it is empty")
    for habit, advice in HABITS.items():
        if re.search(habit, _INPUT.sub("", text), re.IGNORECASE):
            raise Invalid(advice)
    keys = tuple(dict.fromkeys(keys_in(text)))
    pieces: list[str | int] = []
    end = 0
    for match in _INPUT.finditer(text):
        if (key := _key(match)) is not None:
            pieces += [text[end : match.start()], keys.index(key)]
            end = match.end()
    pieces.append(text[end:])
    tree = _tree("=" + "".join(f"[c{piece}]" if isinstance(piece, int) else piece for piece in pieces))
    for count, node in enumerate(nodes_of(tree), start=1):
        if count > MOST_PARTS:
            raise Invalid(f"it has more than {MOST_PARTS} parts")
        _check(node, len(keys))
    functions = frozenset(node["name"].upper() for node in nodes_of(tree) if "name" in node)
    return Formula(keys, tuple(pieces), tree, functions)


def _tree(text: str) -> Node:
    import formualizer  # It is large, and most processes never meet a formula.

    try:
        return formualizer.parse(text).to_dict()
    except (formualizer.ParserError, formualizer.TokenizerError) as error:
        raise Invalid(_explained(text, str(error))) from error


def _explained(text: str, message: str) -> str:
    bare = re.sub(r'"(?:[^"]|"")*"', "", text)
    if '"' in bare:
        return "a quotation mark is not closed"
    if bare.count("(") != bare.count(")") or bare.count("[") != bare.count("]"):
        return "its brackets do not match"
    if ";" in bare:
        return "commas go between a function's values, not semicolons"
    if re.search("depth|nest|height", message, re.IGNORECASE):
        return "it is nested too deeply"
    return "a value or an operator is missing, or a column is not in [brackets]"


def children_of(node: Node) -> list[Node]:
    return node.get("args") or [node[name] for name in ("left", "right", "operand") if name in node]


def nodes_of(tree: Node) -> Iterator[Node]:
    waiting = [tree]
    while waiting:
        yield (node := waiting.pop())
        waiting += children_of(node)


def _check(node: Node, inputs: int) -> None:
    match node:
        case {"node_type": "Function", "name": name, "args": arguments}:
            _check_call(name.upper(), len(arguments))
        case {"node_type": "Reference", "reference": name}:
            if not ((place := _PLACE.fullmatch(name)) and int(place[1]) < inputs):
                name = shown(_PLACE.sub("[…]", name))
                raise Invalid(f'{name} means nothing here. A column goes in [brackets], and text in "quotes"')
        case {"node_type": "BinaryOp" | "UnaryOp", "operator": operator} if operator not in OPERATORS:
            raise Invalid(f"an operator is missing, or {shown(operator)} is not one")
        case {"node_type": "Literal", "value": float(value)} if not math.isfinite(value):
            raise Invalid("a number in it is too large")
        case {"node_type": kind} if kind not in ("BinaryOp", "UnaryOp", "Literal", "Omitted"):
            raise Invalid("arrays, and functions of your own, cannot be used")


def _check_call(name: str, count: int) -> None:
    if name == "NOW":
        raise Invalid("NOW() would be out of date as soon as it is stored. Use TODAY()")
    if name not in FUNCTIONS:
        raise Invalid(f"{name[:40]} is not among the functions that lists have")
    if count not in FUNCTIONS[name].arity or (name == "IFS" and count % 2):
        raise Invalid(f"{name} is written {FUNCTIONS[name].usage}")
