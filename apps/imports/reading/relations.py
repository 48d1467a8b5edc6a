"""Which of the databases' columns are relations, and which two are the sides of one."""

import posixpath
from collections import Counter
from dataclasses import dataclass, field
from urllib.parse import unquote

from apps.imports.reading import notion
from apps.imports.reading.notion_cells import Related
from apps.imports.reading.outline import Database
from apps.lists.columns import MOST_LINKS


@dataclass(eq=False)
class Relation:
    """A column in which every cell names pages."""

    database: Database
    key: str
    label: str
    #: By the row's place.
    cells: dict[int, list[Related]]
    #: None if it stays text.
    other: Database | None = None
    #: The places of the other's rows.
    links: dict[int, list[int]] = field(default_factory=dict)
    #: What is no row of the other, as text.
    rest: dict[int, str] = field(default_factory=dict)
    #: The other's column that has the same links.
    way_back: "Relation | None" = None

    def pairs(self) -> frozenset[tuple[int, int]]:
        return frozenset((row, target) for row, targets in self.links.items() for target in targets)


class Rows:
    """Where the rows are that a cell can name."""

    def __init__(self, databases: dict[str, Database]) -> None:
        self.databases = databases
        self.by_id = {
            page.notion_id: (database, at)
            for database in databases.values()
            for page, at in database.pages.items()
        }

    def database_of(self, related: Related) -> Database | None:
        if found := self.by_id.get(related.notion_id):
            return found[0]
        folder = posixpath.basename(posixpath.dirname(unquote(related.address)))
        name, notion_id = notion.split_name(folder)
        if notion_id:
            return self.databases.get(notion_id)
        namesakes = {each for each in self.databases.values() if each.title == name}
        return namesakes.pop() if len(namesakes) == 1 else None

    def place_in(self, database: Database, related: Related) -> int | None:
        """A row whose page was not exported is known by its title, if no other has that."""
        if found := self.by_id.get(related.notion_id):
            return found[1] if found[0] is database else None
        return database.without_page.get(" ".join(related.title.split()))


def resolve(relations: list[Relation], rows: Rows) -> None:
    for relation in relations:
        _link(relation, rows)
    waiting: dict[tuple[Database, Database, frozenset[tuple[int, int]]], list[Relation]] = {}
    for relation in relations:
        if not (other := relation.other):
            continue
        pairs = relation.pairs()
        if sides := waiting.get((other, relation.database, frozenset((b, a) for a, b in pairs))):
            relation.way_back = sides.pop(0)
            relation.way_back.way_back = relation
        else:
            waiting.setdefault((relation.database, other, pairs), []).append(relation)


def _link(relation: Relation, rows: Rows) -> None:
    named = {each for cell in relation.cells.values() for each in cell}
    homes = Counter(filter(None, map(rows.database_of, sorted(named))))
    other = homes.most_common(1)[0][0] if homes else None
    places = {each: rows.place_in(other, each) if other else None for each in named}
    for row, cell in relation.cells.items():
        if found := [at for each in cell if (at := places[each]) is not None]:
            relation.links[row] = list(dict.fromkeys(found))
        if missing := [each.text for each in cell if places[each] is None]:
            relation.rest[row] = ", ".join(missing)
    linked = Counter(target for _, target in relation.pairs())
    if linked and max(*linked.values(), *map(len, relation.links.values())) <= MOST_LINKS:
        relation.other = other


def as_text(relation: Relation) -> list[str]:
    """Each row's cell, for a column that does not become a relation."""
    return [
        ", ".join(each.text for each in relation.cells.get(at, ()))
        for at in range(relation.database.row_count)
    ]
