"""Changes a list's columns, with its cells, its relations' ways back, and what is computed from them."""

from copy import copy
from functools import cached_property
from typing import Any

from apps.accounts.models import User
from apps.core import jsontext
from apps.core.bulk import update_many
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.roles import Role
from apps.lists import dependents
from apps.lists.access import lists_of, role_on
from apps.lists.columns import REFERRING, Cells, Column, check_columns
from apps.lists.computing import filling
from apps.lists.computing.cells import RowSet
from apps.lists.computing.family import Family, Place, related_ids, with_relatives
from apps.lists.formulas.renaming import with_options_renamed
from apps.lists.listening import tell_listeners
from apps.lists.literals import Habits
from apps.lists.models import List, Row, TrashedColumn
from apps.lists.models.rows import title_keys
from apps.lists.presenting import put_names
from apps.lists.related import columns_in
from apps.lists.searching import index_list, index_rows
from apps.lists.services import defining, relations, views
from apps.lists.services.cells import CellChecker, Edit, Reading
from apps.lists.services.converting import Change
from apps.lists.services.defining import Given, is_redefined
from apps.lists.services.naming import Names


class Reshaping:
    """Columns are matched by key. The caller has locked the lists, and saves this one."""

    def __init__(self, actor: User, table: List, fields: list[Given], habits: Habits) -> None:
        self.actor, self.table, self.habits = actor, table, habits
        self.tables = with_relatives([table], related_ids(each for each in fields if each.get("listId")))
        # With copies, since names are read by the columns that each list had.
        self.before = Family({pk: copy(each) for pk, each in self.tables.items()})
        self._others = RowSet(self.before)
        self.old = columns_in(self.before, actor, table.pk)
        asked = defining.read_columns(fields, self.old, habits)
        self.given = {column.key: given for column, given in zip(asked, fields, strict=True)}
        #: Options' old and new names, by their column's key.
        self.renamed = {key: given["renamed"] for key, given in self.given.items() if "renamed" in given}
        #: What each list is to have.
        self.columns = {pk: each.columns() for pk, each in self.tables.items()}
        self.columns[table.pk] = self.new = {column.key: column for column in asked}
        #: The relations that go, each with its way back.
        self.ended: dict[str, Place] = {}
        #: For the trash, unsaved: the columns that go, and those that lose values as they were.
        self.trashed: list[TrashedColumn] = []

    def carry_out(self, *, allow_loss: bool) -> Family:
        self._end_relations()
        begun = self._begin_relations()
        after = self._family()
        self._check_definitions(after)
        self._follow_renamed()
        affected = dependents.of_change(self.actor, self.table, self.before, after, self.ended.values())
        changes = [change for key in self.old if (change := self._change(key)).touches_cells()]
        rows = self._converted(changes)
        losses = [change for change in changes if change.lost]
        if not allow_loss and (losses or affected):
            raise self._refusal(losses, affected)
        self._store(self.table, rows)
        index_rows(self.table, rows.items())
        touched = self._clear_ways_back()
        for key, column in self.new.items():
            defining.settle_colors(column, self.given.get(key, {}), self.old.get(key))
        after = self._family()
        self._inherit_formats(after)
        touched |= self._link_converted(after, [key for key in begun if key in self.old], rows)
        touched |= filling.restart(self.before, after, [(self.table.pk, each.old.key) for each in changes])
        touched |= {pk for pk, each in self.tables.items() if each.fields != self.before.tables[pk].fields}
        filling.save_lists(after, others := touched - {self.table.pk})
        for pk in others:
            index_list(self.tables[pk])
        for pk, each in self.tables.items():
            views.detach_filters(each, self.columns[pk].keys() - self.before.columns[pk].keys())
        # A filter by id would read as a filter by text, and `ne` would then let every row through.
        views.detach_filters(
            self.table, {c.old.key for c in changes if c.new and c.old.value_type in REFERRING}
        )
        self.table.grows = False
        naming, named = title_keys(self.table.fields), title_keys(self.before.tables[self.table.pk].fields)
        if naming != named or any(change.old.key in naming for change in changes):
            tell_listeners(self.actor, self.table, "titles changed")
        return after

    def _follow_renamed(self) -> None:
        """In each formula that reads these columns, also through a rollup."""
        names = {
            self.before[self.table.pk, key]: each for key, each in self.renamed.items() if key in self.old
        }
        for list_id, columns in self.columns.items() if names else ():
            read = {
                key: names.get(self.before.origin((list_id, key)), {}) for key in self.before.columns[list_id]
            }
            for column in columns.values():
                column.formula = column.formula and with_options_renamed(column.formula, read)

    def _family(self) -> Family:
        for pk, table in self.tables.items():
            table.fields = [column.as_json() for column in self.columns[pk].values()]
        return Family(self.tables)

    def _end_relations(self) -> None:
        for key, column in self.old.items():
            twin = self.before.twin((self.table.pk, key))
            is_kept = key in self.new and column.is_same_kind(self.new[key])
            if not twin or is_kept or (self.table.pk, key) in self.ended.values():
                continue
            if not self._may_edit(twin[0]) and role_on(self.actor, self.table) != Role.OWNER:
                raise Forbidden(
                    f"Column {column} can be deleted by an owner of this list, or an editor of both"
                )
            self.ended[key] = twin
            if (back := self.columns[twin[0]].get(twin[1])) and back.is_same_kind(self.before[twin]):
                del self.columns[twin[0]][twin[1]]

    def _may_edit(self, list_id: str) -> bool:
        return list_id == self.table.pk or lists_of(self.actor, Role.EDITOR).filter(pk=list_id).exists()

    def _begin_relations(self) -> list[str]:
        begun = [each for each in self.new.values() if each.type == "relation" and not each.reverse]
        for column in begun:
            if not self._may_edit(column.list_id):
                message = f"Column {column}: you can edit no list with the id {column.list_id}"
                raise Invalid(f"{message}. A relation adds a column there", column=column.key)
            there, is_own = self.columns[column.list_id], column.list_id == self.table.pk
            usual = f"{column.label} of" if is_own else self.table.title
            label = self.given[column.key].get("reverseLabel") or usual
            # A key that is only now going must not be taken for the same column.
            going = [each for key, each in self.before.columns[column.list_id].items() if key not in there]
            back = defining.way_back(column, self.table.pk, label, [*there.values(), *going])
            there[back.key] = back
            check_columns(list(there.values()))
        return [column.key for column in begun]

    def _check_definitions(self, after: Family) -> None:
        seen = columns_in(after, self.actor, self.table.pk)
        for key, column in self.new.items():
            if not column.is_computed or not is_redefined(self.old.get(key), column):
                continue
            problem = after.recipes[self.table.pk, key].problem
            if column.relation in seen and seen[column.relation].withheld:
                problem = "its relation leads to a list that you cannot open"
            if problem:
                raise Invalid(f"The {column.type} of column {column} cannot be used: {problem}", column=key)

    def _inherit_formats(self, after: Family) -> None:
        """A sum of prices is a price."""
        for key, given in self.given.items():
            place = (self.table.pk, key)
            is_rollup = place in after and after[place].function not in ("", "count")
            if is_rollup and "format" not in given and is_redefined(self.old.get(key), after[place]):
                after[place].format = after[after.target(place)].format

    def _change(self, key: str) -> Change:
        old, new, given = self.old[key], self.new.get(key), self.given.get(key, {})
        if new and not new.is_computed and key in self.table.unfinished and not old.is_same_kind(new):
            raise Conflict(f"Column {old} is still being computed. Change its type once that has finished")
        gathers = not given.get("options") and not old.has_options
        return Change(old, new, given.get("renamed", {}), gathers, self.habits, self._ids_in)

    @cached_property
    def _checker(self) -> CellChecker:
        checker = CellChecker(self.actor, Family(self.tables), self.table, Reading(from_text=True))
        checker.names = Names(self.actor, self.table, self.before.tables)
        return checker

    def _ids_in(self, column: Column, text: str) -> list[str]:
        """Checked as in any write."""
        ids = self._checker.merged({}, Edit({column.key: text})).get(column.key, [])
        if column.type == "relation" and len(self._others.load(column.list_id, ids)) < len(ids):
            raise Invalid("No such row")
        return ids

    def _converted(self, changes: list[Change]) -> dict[str, Cells]:
        """The rows that change. It stores nothing."""
        found = self.table.rows.order_by("position", "id").values_list("id", "data")
        rows, touched = list(found) if changes and self.table.row_count else [], {}
        for change in changes:
            key = change.old.key
            holding = [row for row in rows if key in row[1]]
            stored = {row_id: data.pop(key) for row_id, data in holding}
            values = self._as_read(change.old, list(stored.values()))
            change.study(values)
            for (row_id, data), value in zip(holding, values, strict=True):
                if (after := change.apply(value)) is not None:
                    data[key] = after
                if after != stored[row_id] or type(after) is not type(stored[row_id]):
                    touched[row_id] = data
            self._keep(change, stored)
        return touched

    def _as_read(self, column: Column, values: list[Any]) -> list[Any]:
        if column.value_type not in REFERRING or column.withheld:
            return values
        cells = [{column.key: value} for value in values]
        put_names(self.before, self.table.pk, cells)
        return [each[column.key] for each in cells]

    def _keep(self, change: Change, cells: Cells) -> None:
        column, twin = self.before[self.table.pk, change.old.key], self.ended.get(change.old.key)
        is_worth_keeping = column.is_computed or column.options if not change.new else False
        if not (twin or (column.type != "relation" and (change.lost or is_worth_keeping))):
            return
        place = list(self.old).index(column.key)
        kept = TrashedColumn(list=self.table, field=column.as_json(), place=place)
        kept.cells = {} if column.is_computed else cells
        kept.renamed = change.renamed if change.new else None
        if twin:
            kept.twin = {
                "field": self.before[twin].as_json(),
                "place": list(self.before.columns[twin[0]]).index(twin[1]),
            }
        self.trashed.append(kept)

    def _store(self, table: List, rows: dict[str, Cells]) -> None:
        values = [(jsontext.dumps(data).decode(), table.revision + 1, pk) for pk, data in rows.items()]
        update_many(Row, ["data", "revision"], values)

    def _clear_ways_back(self) -> set[str]:
        for kept in self.trashed:
            if not (twin := self.ended.get(key := kept.field["key"])):
                continue
            if twin[0] != self.table.pk:
                other = self.tables[twin[0]]
                linked = RowSet(self.before).load(other.pk, set().union(*kept.cells.values()))
                self._store(other, {row.pk: _without(row.data, twin[1]) for row in linked})
            for row_id, other_id in relations.take_from_trashed_rows((self.table.pk, key), twin):
                if other_id not in (ids := kept.cells.setdefault(row_id, [])):
                    ids.append(other_id)
        return {list_id for list_id, _ in self.ended.values()}

    def _link_converted(self, after: Family, keys: list[str], rows: dict[str, Cells]) -> set[str]:
        """For columns of titles that have become relations."""
        working = RowSet(after)
        linked = working.load(self.table.pk, (pk for pk, data in rows.items() if data.keys() & keys))
        relations.mirror(
            working, self.table.pk, linked, {row.pk: _without(row.data, *keys) for row in linked}
        )
        return working.save()

    def _refusal(self, losses: list[Change], affected: list[str]) -> Conflict:
        what = ", and ".join(
            f"{c.lost:,} value{'s' * (c.lost != 1)} in column {c.old}" for c in losses if not c.old.withheld
        )
        listed = [
            {
                "key": c.old.key,
                "label": c.old.label,
                "count": c.lost,
                "examples": c.examples,
            }
            for c in losses
            if not c.old.withheld
        ]
        sentences = [f"This would lose {what}."] * bool(what) + affected
        message = " ".join([*sentences, "Send allowLoss: true to go ahead"])
        return Conflict(message, losses=listed, **({"dependents": affected} if affected else {}))


def _without(cells: Cells, *keys: str) -> Cells:
    return {key: value for key, value in cells.items() if key not in keys}
