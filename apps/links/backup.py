"""A file opens no link and widens none: its owner may have closed or narrowed it since."""

from collections.abc import Iterator

from django.db.models import Q

from apps.backups.format.columns import AUTHOR, LOCAL, PLAIN, Address, Id, KeyOf, Secret
from apps.backups.format.remedies import instead
from apps.backups.format.table import Row, Scope, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.links.access import visit_by
from apps.links.kinds import Linkable, Visit
from apps.links.models import WIDENING, Link
from apps.things.kinds import kinds_with


def _table(only: Linkable | None = None) -> Table:
    """For a kind that has a table of its own, or else for all the others."""
    own_name = only.own_link_table if only else ""
    name = own_name or "publicLinks"

    def within(scope: Scope) -> Q:
        of_its_kinds = Q(pk__in=[])
        for kind in kinds_with(Linkable):
            if kind.own_link_table == own_name:
                of_its_kinds |= Q(thing__of_kind=kind.name)
        return of_its_kinds & scope.tables[name].usual_rows(scope)

    def leave_out(row: Row, plan: Plan) -> None:
        """These rows are never inserted. They say which of the links that are live may stay so."""
        plan.drop(name, row["id"])

    columns = {
        "id": Id(),
        "thing": KeyOf(only.name) if only else Address(),
        **dict.fromkeys(WIDENING, PLAIN),
        "expires_at": PLAIN,
        "created_by_id": AUTHOR,
        "created_at": PLAIN,
        "password_hash": Secret(name="hasPassword"),
        "token": LOCAL,
        "is_form": LOCAL,
    }
    return Table(
        name,
        Link,
        columns,
        within=within,
        remember=("thing", *WIDENING, "password_hash"),
        finish=leave_out,
        remedies={
            "allow_editing": instead(False, "It does not allow editing"),
            "include_subpages": instead(False, "It does not include subpages"),
            "allow_indexing": instead(False, "It does not allow indexing"),
        },
        required=only is not None,
    )


class LinkRestorer(Restorer):
    def before_swap(self) -> None:
        names = [name for name, table in self.scope.tables.items() if table.model is Link]
        self.live = {name: list(self._live_and_in_file(name)) for name in names if self.scope.covers(name)}

    def after_swap(self) -> None:
        closed = 0
        for name, visits in self.live.items():
            links = [visit.link for visit, limits in visits if _shows_no_more(visit, limits)]
            Link.objects.bulk_create(links)
            self.plan.stats[name] = len(links)
            closed += len(self.plan.index[name]) - len(links)
        if closed:
            subject = "1 share link is" if closed == 1 else f"{closed} share links are"
            self.plan.warnings.append(f"{subject} switched off. Share again to get a new link.")

    def _live_and_in_file(self, name: str) -> Iterator[tuple[Visit, object]]:
        for link in self.scope.rows(name).filter(password_hash=""):
            then = self.plan.index[name].get(link.pk, {})
            is_same = then.get("thing") == link.thing and self.plan.new_id(link.key) == link.key
            if is_same and not then["password_hash"] and not link.expired and (visit := visit_by(link)):
                for switch in WIDENING:
                    setattr(link, switch, getattr(link, switch) and then[switch])
                yield visit, visit.kind.link_limits(visit)


def _shows_no_more(before: Visit, limits: object) -> bool:
    kind, now = before.kind, before.kind.published(before.link)
    return now is not None and kind.link_limits(Visit(before.link, kind, now)) == limits


TABLES = [*(_table(kind) for kind in kinds_with(Linkable) if kind.own_link_table), _table()]
RESTORER = LinkRestorer
