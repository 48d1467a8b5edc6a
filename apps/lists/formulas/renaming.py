"""Makes a formula follow an option that is renamed."""

import re
from collections.abc import Iterator, Mapping
from itertools import count

from apps.core.errors import Invalid
from apps.lists.formulas.parsing import Formula, Node, nodes_of, parse

_TEXT = re.compile(r'"((?:[^"]|"")*)"')


def with_options_renamed(text: str, renamed: Mapping[str, Mapping[str, str]]) -> str:
    """`renamed` has old and new names by a column's key. Only texts that are compared with it change."""
    numbers = count()
    try:  # With each text's number in its place, the tree says which of them are meant.
        numbered = parse(_TEXT.sub(lambda _: f'"{next(numbers)}"', text))
    except Invalid:
        return text
    keys, places = dict(_compared(numbered)), count()

    def replaced(found: re.Match[str]) -> str:
        names, said = renamed.get(keys.get(str(next(places)), ""), {}), found[1].replace('""', '"')
        alike = (new for old, new in names.items() if old.lower() == said.lower())
        return '"{}"'.format((names.get(said) or next(alike, said)).replace('"', '""'))

    return _TEXT.sub(replaced, text)


def _compared(formula: Formula) -> Iterator[tuple[object, str]]:
    """Each value that is compared with a column, and that column's key."""
    for node in nodes_of(formula.tree):
        for pair in _pairs(node):
            for column, value in (pair, pair[::-1]):
                if "reference" in column and "value" in value:
                    yield value["value"], formula.key_of(column)


def _pairs(node: Node) -> list[tuple[Node, Node]]:
    name, arguments = node.get("name", "").upper(), node.get("args", [])
    if node.get("operator") in ("=", "<>"):
        return [(node["left"], node["right"])]
    if name == "SWITCH":
        return [(arguments[0], case) for case in arguments[1:-1:2]]
    return [(arguments[0], arguments[1])] if name in ("EXACT", "FIND", "SEARCH") else []
