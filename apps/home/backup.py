from collections.abc import Iterator
from typing import Any

from django.db.models import Q

from apps.backups.format.columns import PLAIN, Address, Id, KeyOf, Me
from apps.backups.format.table import Row, Scope, Table
from apps.backups.restoring.plan import Plan
from apps.core.errors import Invalid
from apps.home.kinds import MarkedApart
from apps.home.models import Favorite, Mark, RecentView
from apps.things.kinds import kinds_with


def _tables(model: type[Mark], time: str, apart: dict[str, MarkedApart], rest: str) -> Iterator[Table]:
    """One for each kind that is kept `apart`, by its name, and one for the `rest`."""

    def table(name: str, thing: Address, which: Q, **options: Any) -> Table:
        def within(scope: Scope) -> Q:
            return which & scope.tables[name].usual_rows(scope)

        columns = {"id": Id(), "thing": thing, "user_id": Me(), time: PLAIN}
        return Table(name, model, columns, within=within, **options)

    def check_apart(row: Row, plan: Plan) -> None:
        for name, kind in apart.items():
            if row["thing"].startswith(kind.address("")):
                raise Invalid(f"thing: This belongs in data.{name}.")
            if row["id"] in plan.index[name]:
                raise Invalid(f"A row of data.{name} has the same id.")

    others = Q()
    for name, kind in apart.items():
        of_its_kind = Q(thing__of_kind=kind.name)
        others &= ~of_its_kind
        yield table(name, KeyOf(kind.name), of_its_kind, required=True)
    yield table(rest, Address(), others, finish=check_apart)


_KINDS = kinds_with(MarkedApart)
TABLES = [
    *_tables(Favorite, "created_at", {kind.favorites_table: kind for kind in _KINDS}, "otherFavorites"),
    *_tables(RecentView, "viewed_at", {kind.views_table: kind for kind in _KINDS}, "otherRecentViews"),
]
