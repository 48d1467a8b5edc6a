"""Finds the people, rows and attachments that a typed or pasted text names."""

import csv
import re
from collections import defaultdict
from functools import cached_property

from apps.accounts.models import User
from apps.attachments.references import referenced_id
from apps.core.errors import Invalid
from apps.core.folding import fold
from apps.core.ids import is_ulid
from apps.lists.columns import Column, shown
from apps.lists.models import List, ListAttachment, row_title
from apps.lists.people import assignable

#: Up to this many titles are looked for one by one. Past that, reading them all is faster.
FEW = 5
NOUNS = {"person": "nobody who can open the list", "relation": "no row", "attachment": "no file of the list"}


class Names:
    def __init__(self, actor: User, table: List, tables: dict[str, List]) -> None:
        self.actor, self.table, self.tables = actor, table, tables
        self._searches: dict[str, int] = defaultdict(int)
        self._titles: dict[str, dict[str, list[str]]] = {}

    def ids_in(self, column: Column, text: str) -> list[str]:
        """Names are set apart by commas, unless the whole text is one."""
        if not (text := " ".join(text.split())):
            return []
        if "," in text and len(whole := self._called(column, text)) == 1:
            return whole
        if len(text) > 100_000:
            raise Invalid(f"Column {column}: the text is too long to be a list of names", column=column.key)
        names = [part.strip() for part in next(csv.reader([text], skipinitialspace=True))]
        return list(dict.fromkeys(self._one(column, name) for name in names if name))

    def _one(self, column: Column, name: str) -> str:
        if is_ulid(pk := (column.type == "attachment" and referenced_id(name)) or name):
            return pk
        if len(found := self._called(column, name)) == 1:
            return found[0]
        what = f"{len(found)} have the name" if found else f"{NOUNS[column.type]} is called"
        raise Invalid(f"Column {column}: {what} {shown(name)}", column=column.key)

    def _called(self, column: Column, name: str) -> list[str]:
        if column.type == "relation":
            return self._rows(self.tables[column.list_id], name).get(_folded(name), [])
        return (self._people if column.type == "person" else self._files).get(_folded(name), [])

    @cached_property
    def _people(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for user in assignable(self.actor, self.table):
            for name in {user.email, _folded(user.display_name)}:
                found[name].append(user.pk)
        return {"me": [self.actor.pk], **found}

    @cached_property
    def _files(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        links = ListAttachment.objects.filter(list=self.table.pk)
        for pk, name in links.values_list("attachment", "attachment__filename"):
            found[_folded(name)].append(pk)
        return found

    def _rows(self, other: List, name: str) -> dict[str, list[str]]:
        self._searches[other.pk] += 1
        if self._searches[other.pk] <= FEW and other.pk not in self._titles:
            word = max(re.findall("[A-Za-z0-9]*", name), key=len)
            if _folded(name) in (some := _by_title(other, word)):
                return some
        if other.pk not in self._titles:
            self._titles[other.pk] = _by_title(other, "")
        return self._titles[other.pk]


def _by_title(table: List, word: str) -> dict[str, list[str]]:
    found = defaultdict(list)
    rows = table.rows.filter(data__icontains=word) if word else table.rows.all()
    for pk, data in rows.values_list("pk", "data"):
        found[_folded(row_title(table.fields, data))].append(pk)
    return found


def _folded(name: str) -> str:
    return fold(" ".join(name.split()))
