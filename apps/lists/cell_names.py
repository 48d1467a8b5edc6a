"""The names of the people, rows and files that cells refer to, for queries to sort and search by."""

from functools import lru_cache

from django.db.models import F, QuerySet, TextField, Value
from django.db.models.functions import Coalesce, Left, NullIf, StrIndex

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.lists.columns import Column
from apps.lists.computing.family import Family
from apps.lists.expressions import Cell
from apps.lists.models import List, ListAttachment, Row
from apps.lists.models.rows import title_keys


class Names:
    """For one query of one list. With no list, no cell refers to anything."""

    def __init__(self, table: List | None = None) -> None:
        self.table = table
        self._family: Family | None = None
        #: The lists whose rows were asked for. None stands for people.
        self._used: dict[List | None, None] = {}

    def of(self, column: Column) -> QuerySet | None:
        """What the column's cells may refer to, each with its name as `called`."""
        if not self.table or column.withheld:
            return None
        if column.value_type == "attachment":  # They are never renamed.
            found = Attachment.objects.annotate(called=F("filename"))
            held = ListAttachment.objects.filter(list=self.table.pk).values("attachment")
            return found if column.is_computed else found.filter(pk__in=held)
        if column.value_type == "person":
            self._used[None] = None
            return _people()
        family = self._family = self._family or Family.of(self.table)
        if other := family.tables.get(family.origin((self.table.pk, column.key)).list_id):
            self._used[other] = None
            return _rows(other)
        return None

    def stamp(self) -> tuple[int, ...]:
        """Changes when any name does that has been asked for."""
        return tuple(_digest_at(each, each.revision) if each else _digest(_people()) for each in self._used)


def _people() -> QuerySet:
    local_part = Left("email", StrIndex("email", Value("@")) - 1)
    return User.objects.annotate(
        called=Coalesce(NullIf("name", Value("")), local_part, output_field=TextField())
    )


def _rows(table: List) -> QuerySet:
    """As `row_title` names them. SQLite's functions take only so many arguments."""
    columns = table.columns()
    cells = [Cell(columns[key]) for key in title_keys(table.fields)[:100]]
    untitled = Value("Untitled row", TextField())
    return Row.objects.filter(list=table.pk).annotate(
        called=Coalesce(*cells, untitled) if cells else untitled
    )


def _digest(named: QuerySet) -> int:
    return hash(tuple(named.order_by("pk").values_list("pk", "called")))


@lru_cache(maxsize=64)
def _digest_at(table: List, revision: int) -> int:
    return _digest(_rows(table))
