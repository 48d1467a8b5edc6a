from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from apps.backups.format.columns import PLAIN, TIMES, Id
from apps.backups.format.remedies import AS_TEXT, OMITTED
from apps.backups.format.table import Row, Scope, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.backups.restoring.rules import copy_name
from apps.core.roles import Role
from apps.workspaces.access import visible_workspaces
from apps.workspaces.models import Membership, Workspace

LEFT_OUT = {
    "workspaces.Group": "Its members are other people",
    "workspaces.GroupMember": "Its members are other people",
    "workspaces.Membership": "A file cannot give access to anyone but the restorer",
}


class WorkspaceRestorer(Restorer):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        visible = visible_workspaces(self.actor)
        #: Those that stay, because they have other members.
        self.shared = set(visible.exclude(pk__in=self.scope.rows("workspaces")).values_list("pk", flat=True))
        plan.colleagues.update(
            Membership.objects.filter(workspace__in=visible).values_list("user", flat=True)
        )

    def before_swap(self) -> None:
        self.joined = dict(Membership.objects.filter(user=self.actor).values_list("workspace", "created_at"))

    def after_swap(self) -> None:
        """The workspace joined first is the one that opens, so a copy must not get ahead of its original."""
        Membership.objects.bulk_create(
            Membership(
                workspace_id=self.plan.new_id(old),
                user=self.actor,
                role=Role.OWNER,
                created_at=timezone.now() if old in self.shared else self.joined.get(old, row["created_at"]),
            )
            for old, row in self.plan.index["workspaces"].items()
        )


def _owned(scope: Scope) -> Q:
    """A restore leaves alone one that has other members."""
    owned = Q(pk__in=Membership.objects.filter(user=scope.user, role=Role.OWNER).values("workspace"))
    teammates = Membership.objects.filter(workspace=OuterRef("pk")).exclude(user=scope.user)
    return owned & ~Q(Exists(teammates)) if scope.replacing else owned


def workspace(row: Row, plan: Plan) -> None:
    if row["id"] in plan.restorer(WorkspaceRestorer).shared:
        row["name"] = copy_name(row["name"], 200, lambda name: False)
        plan.warnings.append(f"A workspace with other members was left alone. Its copy is “{row['name']}”.")


RESTORER = WorkspaceRestorer
# fmt: off
TABLES = [
    Table(
        "workspaces", Workspace, {"id": Id(), "name": PLAIN, "icon": PLAIN, **TIMES},
        within=_owned, address="/workspace/", remember=("created_at",), finish=workspace,
        remedies={"icon": OMITTED, "name": AS_TEXT}, required=True, locked=True,
    ),
]
# fmt: on
