from collections.abc import Callable
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.backups.format.columns import PLAIN, TIMES, Id
from apps.backups.format.remedies import AS_TEXT, OMITTED
from apps.backups.format.table import Row, Scope, Table
from apps.backups.restoring.plan import DataChanged, Plan
from apps.backups.restoring.restorer import Restorer
from apps.backups.restoring.rules import copy_name
from apps.core.roles import Role, at_least
from apps.workspaces import live
from apps.workspaces.access import visible_workspaces
from apps.workspaces.models import Group, Membership, Workspace

LEFT_OUT = {
    "workspaces.Group": "Its members are other people",
    "workspaces.GroupMember": "Its members are other people",
    "workspaces.Membership": "A file cannot give access to anyone but the restorer",
}
#: Each selects the workspaces on which something hangs that a restore must not delete along with them.
anchors: list[Callable[[Scope], Q]] = [
    lambda scope: Q(Exists(Group.objects.filter(workspace=OuterRef("pk"))))
]
#: Of a workspace that a restore makes for pages from one that is not in the file.
SPARE_NAME = "Restored pages"


class Staying(NamedTuple):
    """The ids of the workspaces that a person is in, and that their restore does not delete."""

    #: They are alone in these, so the file's rows go into them.
    standing: set[str]
    #: The file's version of one of these becomes a copy.
    shared: set[str]
    #: Those of either kind that they may add pages to.
    writable: set[str]


class WorkspaceRestorer(Restorer):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.staying = self._staying()
        #: The file's ids of those that it names, but does not hold.
        self.spares: set[str] = set()
        self.updates: list[Row] = []
        for workspace_id in self.staying.standing & plan.index["workspaces"].keys():
            plan.keep("workspaces", workspace_id)
        colleagues = Membership.objects.filter(workspace__in=visible_workspaces(self.actor))
        plan.colleagues.update(colleagues.values_list("user", flat=True))

    def _staying(self) -> Staying:
        own = Membership.objects.filter(user=self.actor).exclude(workspace__in=self.scope.rows("workspaces"))
        staying = set(own.values_list("workspace", flat=True))
        alone = set(alone_in(self.actor).values_list("workspace", flat=True))
        writable = set(writing_in(self.actor).values_list("workspace", flat=True))
        return Staying(staying & alone, staying - alone, staying & writable)

    def add_spare(self, workspace_id: str) -> None:
        """Lets rows name one that is not in the file. They come back in one of the restorer's own."""
        self.spares.add(workspace_id)
        self.plan.add("workspaces", {"id": workspace_id, "name": SPARE_NAME})
        if workspace_id in self.staying.standing:
            self.plan.keep("workspaces", workspace_id)

    def lock(self) -> None:
        writable = Workspace.objects.filter(pk__in=writing_in(self.actor)).order_by("pk")
        list(writable.select_for_update(no_key=True).values_list("pk"))

    def before_swap(self) -> None:
        in_file = self.plan.index["workspaces"].keys()
        if any(in_file & (then ^ now) for then, now in zip(self.staying, self._staying(), strict=True)):
            raise DataChanged
        self.joined = dict(Membership.objects.filter(user=self.actor).values_list("workspace", "created_at"))

    def after_swap(self) -> None:
        """The workspace joined first is the one that opens, so a copy must not get ahead of its original."""
        last = self.staying.shared | self.spares
        Membership.objects.bulk_create(
            Membership(
                workspace_id=self.plan.new_id(old),
                user=self.actor,
                role=Role.OWNER,
                created_at=timezone.now() if old in last else self.joined.get(old, row["created_at"]),
            )
            for old, row in self.plan.index["workspaces"].items()
            if old not in self.staying.standing
        )
        for row in self.updates:
            Workspace.objects.filter(pk=row["id"]).update(**row)
            live.announce(row["id"])


def writing_in(user: User) -> QuerySet:
    return Membership.objects.filter(user=user, role__in=at_least(Role.EDITOR)).values("workspace")


def owning(user: User) -> QuerySet:
    return Membership.objects.filter(user=user, role=Role.OWNER).values("workspace")


def alone_in(user: User) -> QuerySet:
    teammates = Membership.objects.filter(workspace=OuterRef("workspace")).exclude(user=user)
    return owning(user).exclude(Exists(teammates))


def _within(scope: Scope) -> Q:
    if not scope.replacing:
        return Q(pk__in=owning(scope.user))
    return Q(*(~anchor(scope) for anchor in anchors), pk__in=alone_in(scope.user))


def workspace(row: Row, plan: Plan) -> None:
    restorer = plan.restorer(WorkspaceRestorer)
    if row["id"] in restorer.spares:
        return
    if row["id"] in restorer.staying.standing:
        restorer.updates.append(row)
    elif row["id"] in restorer.staying.shared:
        row["name"] = copy_name(row["name"], 200, lambda name: False)
        plan.warnings.append(f"A workspace with other members was left alone. Its copy is “{row['name']}”.")


RESTORER = WorkspaceRestorer
# fmt: off
TABLES = [
    Table(
        "workspaces", Workspace, {"id": Id(), "name": PLAIN, "icon": PLAIN, **TIMES},
        within=_within, address="/workspace/", remember=("created_at",), finish=workspace,
        remedies={"icon": OMITTED, "name": AS_TEXT}, required=True, locked=True,
    ),
]
# fmt: on
